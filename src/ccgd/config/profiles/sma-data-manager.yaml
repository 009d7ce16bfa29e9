description: SMA Data Manager, from third-party notes
verified: false
unit_id: 2
signals:
  p: {table: input, address: 30775, type: int32, unit: W, no_value: -2147483648}
  q: {table: input, address: 30805, type: int32, unit: var, no_value: -2147483648}
  p_limit: {table: holding, address: 40023, type: int16, scale: 0.01, unit: "%", read_back: false}
