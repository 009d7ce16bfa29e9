# Terms that change at a date, and what `validate` finds against a plant's services.
on_the_hour: ["a change begins with a day, or on the hour", "un cambio empieza con un día o a una hora en punto"]
in_order: [each change must be later than the one before, cada cambio debe ser posterior al anterior]
ends_first: ["`to` must not come before `from`", "`to` no puede ser anterior a `from`"]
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
  - "una planta solo tiene {signal} si su perfil la asigna"
