description: A plant controller programmed to the gateway's own Modbus map
verified: true
unit_id: 1
signals:
  p: {table: input, address: 0, type: float32}
  q: {table: input, address: 2, type: float32}
  u: {table: input, address: 4, type: float32}
  srap_predisposition: {table: coil, address: 0, type: bool}
  srap_fast: {table: coil, address: 1, type: bool}
  srap_medium: {table: coil, address: 2, type: bool}
  srap_slow: {table: coil, address: 3, type: bool}
  srad: {table: coil, address: 4, type: bool}
  test_mode: {table: coil, address: 5, type: bool}
  p_limit: {table: holding, address: 0, type: float32}
  u_setpoint: {table: holding, address: 2, type: float32}
  q_setpoint: {table: holding, address: 4, type: float32}
  voltage_mode: {table: holding, address: 6, type: uint16}
