# Terms that change at a date, and what `validate` finds against a plant's services.
on_the_hour: ["a change begins with a day, or on the hour", "un cambio empieza con un día o a una hora en punto"]
in_order: [each change must be later than the one before, cada cambio debe ser posterior al anterior]
within_period:
  - "the change of {from_us} has no `to`, so it changes `assigned_mw` within a period and nothing else; give `to` for a new period"
  - "el cambio del {from_us} no tiene `to`, así que solo cambia `assigned_mw` dentro de un periodo; indique `to` para un periodo nuevo"
outside_period:
  - "the change of {from_us} falls in no service period; give `to` for a new period"
  - "el cambio del {from_us} no cae en ningún periodo de prestación; indique `to` para un periodo nuevo"
periods_overlap:
  - "the period that begins on {from_us} needs the one before it to have a `to`, and to have ended"
  - "el periodo que empieza el {from_us} necesita que el anterior tenga `to` y haya terminado"
only_if_mapped:
  - "a plant has {signal} only when its profile maps it"
  - "una instalación solo tiene {signal} si su perfil la asigna"
lacks_test_mode:
  - >-
    profile {profile!r} has no test_mode, so an SRAP test in test mode cannot pass: the gateway
    would keep its activations from the plant. Map it; or test with --skip test-mode, and set
    tested_without_test_mode
  - >-
    el perfil {profile!r} no tiene test_mode, así que una prueba del SRAP en modo de pruebas no puede
    superarse: la pasarela retendría las activaciones. Asígnela; o pruebe con
    --skip test-mode e indique tested_without_test_mode
lacks_srap_signals:
  - >-
    profile {profile!r} reduces through p_limit, so an SRAP test in test mode cannot pass: the
    gateway would keep its activations from the plant. Test with --skip test-mode, and set
    tested_without_test_mode
  - >-
    el perfil {profile!r} reduce mediante p_limit, así que una prueba del SRAP en modo de pruebas no
    puede superarse: la pasarela retendría las activaciones. Pruebe con --skip test-mode e
    indique tested_without_test_mode
small_and_alone:
  - >-
    a plant of {mw:g} MW or less qualifies for SRAP with the rest of its physical unit
    (P.O. 3.11 §4), and this one is in no group and has no srap.physical_unit
  - >-
    una instalación de {mw:g} MW o menos se habilita en el SRAP con el resto de su unidad física
    (P.O. 3.11 §4), y esta no está en ninguna agrupación ni tiene srap.physical_unit
too_large_to_join:
  - "only plants of {mw:g} MW or less take part in SRAP as one installation (P.O. 3.11 §4)"
  - "solo las instalaciones de {mw:g} MW o menos participan en el SRAP como una única instalación (P.O. 3.11 §4)"
too_small:
  real_time:
    - "real_time setpoints are for plants of {mw:g} MW or more, or in a PPS (P.O. 7.4 §6.2)"
    - "las consignas real_time son para instalaciones de {mw:g} MW o más, o en un PPS (P.O. 7.4 §6.2)"
  pps:
    - "real_time setpoints need a plant of {mw:g} MW or more in the PPS (P.O. 7.4 §6.2.2)"
    - "las consignas real_time exigen una instalación de {mw:g} MW o más en el PPS (P.O. 7.4 §6.2.2)"
  fixed:
    - "fixed setpoints are for plants of {mw:g} MW or more (P.O. 7.4 §6.1.1 b)"
    - "las consignas fijas son para instalaciones de {mw:g} MW o más (P.O. 7.4 §6.1.1 b)"
demand_has_no_basic:
  - this provision is for production and storage, and not for demand (P.O. 7.4 §6.1)
  - esta prestación es para producción y almacenamiento, no para la demanda (P.O. 7.4 §6.1)
not_transmission:
  - "real_time setpoints are for the transmission grid (P.O. 7.4 §6.2), and connection_kv is under {kv:g} kV"
  - "las consignas real_time son para la red de transporte (P.O. 7.4 §6.2), y connection_kv es menor de {kv:g} kV"
one_mode:
  - >-
    real_time needs both modes unless the operator makes an exception (P.O. 7.4 §6.2), and the
    profile has no way to follow {signal}
  - >-
    real_time exige las dos modalidades salvo excepción del OS (P.O. 7.4 §6.2), y el perfil no
    permite seguir {signal}
short_stay:
  - a provider must stay at least a month after changing to or from real_time (P.O. 7.4 §6.2)
  - tras entrar en real_time o dejarla hay que permanecer al menos un mes (P.O. 7.4 §6.2)
modules_fall_short:
  - they add up to less than max_power_mw; is one missing?
  - suman menos que max_power_mw; ¿falta alguno?
modules_of_pps:
  - a PPS has none of its own; give them to its hybrid plant
  - un PPS no tiene módulos propios; indíquelos en su instalación híbrida
srad_is_for_demand:
  - SRAD is for demand; list generation and storage under the unit's srad.associated (P.O. 7.5 §5)
  - el SRAD es para la demanda; indique la generación y el almacenamiento en srad.associated de la unidad (P.O. 7.5 §5)
srad_and_constraints:
  - an SRAD provider may not take part in technical constraints at the same time (P.O. 7.5 §5)
  - un proveedor del SRAD no puede participar a la vez en restricciones técnicas (P.O. 7.5 §5)
aggregate_too_small:
  - "its loads of 1 MW or less must add up to {mw:g} MW to make a physical unit (P.O. 7.5 §5 a)"
  - "sus consumos de 1 MW o menos deben sumar {mw:g} MW para formar una unidad física (P.O. 7.5 §5 a)"
unit_too_small:
  - "a unit must be able to offer {mw:g} MW (P.O. 7.5 §5 b), and its plants add up to less"
  - "una unidad debe poder ofertar {mw:g} MW (P.O. 7.5 §5 b), y sus instalaciones suman menos"
more_than_its_plants:
  - "is more than the {mw:g} MW of its plants"
  - "supera los {mw:g} MW de sus instalaciones"
