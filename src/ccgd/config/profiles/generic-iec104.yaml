description: A plant controller programmed to the gateway's own IEC 104 map
verified: true
signals:
  p: {address: 1000, type: float}
  q: {address: 1001, type: float}
  u: {address: 1002, type: float}
  srap_predisposition: {address: 1010, type: single, echo: 1060}
  srap_fast: {address: 1011, type: single, echo: 1061}
  srap_medium: {address: 1012, type: single, echo: 1062}
  srap_slow: {address: 1013, type: single, echo: 1063}
  test_mode: {address: 1019, type: single, echo: 1069}
  p_limit: {address: 1020, type: float, echo: 1070}
  voltage_mode: {address: 1030, type: float, echo: 1080}
  u_setpoint: {address: 1031, type: float, echo: 1081}
  q_setpoint: {address: 1032, type: float, echo: 1082}
  srad: {address: 1040, type: float, echo: 1090}
