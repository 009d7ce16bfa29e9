description: Huawei SmartLogger, from third-party notes
verified: false
unit_id: 0
signals:
  # 40420 and 40422 are setpoints, and would report what was asked for rather than what is produced.
  p: {table: holding, address: 40525, type: int32, unit: W, no_value: 2147483647}
  q: {table: holding, address: 40544, type: int32, unit: var, no_value: 2147483647}
  p_limit: {table: holding, address: 40428, type: uint16, scale: 0.1, unit: "%"}
  q_setpoint: {table: holding, address: 40422, type: int32, scale: 0.1, unit: kvar}
