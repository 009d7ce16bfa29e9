# What the first release stored as English text, and today's reasons word otherwise.
old.handshake: [TLS handshake failed, fallo en la negociación TLS]
old.connection: [connection failed, fallo de conexión]
old.echo: ["its echo is {found}, not {expected}", "su eco es {found}, y no {expected}"]
old.holds: ["{place} holds {found}, not {expected}", "{place} contiene {found}, y no {expected}"]
old.predisposition:
  - its predisposition was lost with a damaged journal
  - su predisposición se perdió con un diario dañado
old.lost_member: ["it lost {plant}", "ha perdido {plant}"]
old.watch: [the watch, la supervisión]
