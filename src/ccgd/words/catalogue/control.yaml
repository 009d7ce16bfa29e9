# The control socket.
no_answer:
  - "{data}: the gateway did not answer within {timeout_s:g} s"
  - "{data}: la pasarela no ha respondido en {timeout_s:g} s"
other_user:
  - "{data}: only the gateway's own user may talk to it"
  - "{data}: solo el usuario de la pasarela puede comunicarse con ella"
not_running:
  - "{data}: no gateway is running; start it with `ccgd run`"
  - "{data}: no hay ninguna pasarela en marcha; arránquela con `ccgd run`"
failed:
  - "the gateway failed to do that: {error!r}"
  - "la pasarela no ha podido hacerlo: {error!r}"
