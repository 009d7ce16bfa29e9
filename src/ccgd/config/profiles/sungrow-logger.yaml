description: Sungrow Logger, from third-party notes
verified: false
unit_id: 247
signals:
  # Each address is Sungrow's register number less one. Only 32-bit values come low word first.
  p: {table: input, address: 8069, type: int64, unit: W}
  q: {table: input, address: 8075, type: int64, unit: var}
  p_limit: {table: holding, address: 8002, type: uint32, word_order: little, scale: 0.1, unit: kW}
  q_setpoint: {table: holding, address: 8006, type: int32, word_order: little, scale: 0.1, unit: kvar}
