description: A SunSpec inverter or meter, with model 704 or 123 for control
verified: true
unit_id: 1
signals:
  # The device says where each point is and how it is scaled. Inverter models come before meters.
  p:
    table: holding
    address: 40000
    type: int16
    unit: W
    sunspec: [701.W, 103.W, 113.W, 102.W, 112.W, 101.W, 111.W,
              203.W, 213.W, 204.W, 214.W, 202.W, 212.W, 201.W, 211.W]
  q:
    table: holding
    address: 40000
    type: int16
    unit: var
    sunspec: [701.Var, 103.VAr, 113.VAr, 102.VAr, 112.VAr, 101.VAr, 111.VAr,
              203.VAR, 213.VAR, 204.VAR, 214.VAR, 202.VAR, 212.VAR, 201.VAR, 211.VAR]
  # Between phases, or to neutral where there is one phase.
  u:
    table: holding
    address: 40000
    type: uint16
    unit: V
    sunspec: [701.LLV, 103.PPVphAB, 113.PPVphAB, 102.PPVphAB, 112.PPVphAB, 101.PhVphA, 111.PhVphA,
              203.PPV, 213.PPV, 204.PPV, 214.PPV, 202.PPV, 212.PPV, 201.PhV, 211.PhV]
  # Revert timers are switched off: losing the link must not release a reduced plant.
  p_limit:
    table: holding
    address: 40000
    type: uint16
    unit: "%"
    sunspec: [704.WMaxLimPct, 123.WMaxLimPct]
    revert: {seconds: 0}
  q_setpoint:
    table: holding
    address: 40000
    type: int32
    unit: var
    sunspec: [704.VarSet]
    revert: {seconds: 0}
