description: A SunSpec device with model 701 (or 103) for readings, and 704 or 123 for control
verified: true
unit_id: 1
signals:
  # The device says where each point is and how it is scaled.
  p: {table: holding, address: 40000, type: int16, unit: W, sunspec: [701.W, 103.W]}
  q: {table: holding, address: 40000, type: int16, unit: var, sunspec: [701.Var, 103.VAr]}
  u: {table: holding, address: 40000, type: uint16, unit: V, sunspec: [701.LLV, 103.PPVphAB]}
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
