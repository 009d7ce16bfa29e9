# The site that the sample files in this folder belong to. Their values are made up.
name: Example CCGD
centres:
  - {name: CECOEL, iec104: {host: 127.0.0.1, port: 2404}}
profiles:
  ppc:
    p: {table: input, address: 0, type: float32}
    q: {table: input, address: 2, type: float32}
    u: {table: input, address: 4, type: float32}
    p_limit: {table: holding, address: 0, type: float32}
    q_setpoint: {table: holding, address: 2, type: float32}
  load:
    p: {table: input, address: 0, type: float32}
    srad: {table: coil, address: 0, type: bool}
plants:
  - name: PV-ALMANSA
    max_power_mw: 50
    nominal_kv: 220
    base_address: 1000
    services: [voltage, limit]
    modbus: {host: 127.0.0.1, port: 5020, unit_id: 1, profile: ppc}
  - name: FURNACE-1
    max_power_mw: 20
    base_address: 1200
    services: [srad]
    modbus: {host: 127.0.0.1, port: 5021, unit_id: 1, profile: load}
programming_units:
  - name: UP-ACERO
    base_address: 9000
    srad: {assigned_mw: 12, price_eur_mw: 65, from: 2026-01-01, to: 2026-06-30}
    plants: [FURNACE-1]
