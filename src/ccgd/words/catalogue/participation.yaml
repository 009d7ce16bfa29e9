# A plant's standing in SRAP.
qualified: [Qualified, Habilitada]
disqualified: [Disqualified, Deshabilitada]
withdrawn: [Withdrawn, De baja voluntaria]
none: [No standing has been entered., No se ha anotado la situación de ninguna instalación.]
which_state:
  - "say which standing to enter: qualified, disqualified or withdrawn"
  - "indique qué situación anota: qualified, disqualified o withdrawn"
needs_names:
  - to enter a standing, give --plant and --by
  - para anotar una situación, indique --plant y --by
not_in_srap:
  - "{name} does not take part in SRAP, by itself or in a group"
  - "{name} no participa en el SRAP, ni sola ni en una agrupación"
in_the_future:
  - "{since_us} is in the future; only a withdrawal can be entered ahead of its date"
  - "el {since_us} es una fecha futura; solo una baja se puede anotar antes de su fecha"
ends_first:
  - "a disqualification must end after its notice, of {since_us}"
  - "la deshabilitación debe terminar después de su comunicación, del {since_us}"
has_no_end: [only a disqualification has an end, solo una deshabilitación tiene fecha de fin]
still_obeys:
  - The gateway still carries out any reduction that the operator orders.
  - La pasarela sigue ejecutando cualquier reducción que ordene el OS.
ended_early:
  - "It was disqualified until {until_us}. This entry ends that."
  - "Estaba deshabilitada hasta el {until_us}. Esta anotación lo deja sin efecto."
proposed:
  - >-
    {name} had an SRAP breach on {breach_us}, which disqualifies it for three months from the
    operator's notice (P.O. 3.11 §6). Enter that when it comes, or `qualified` if there is none:
  - >-
    {name} incumplió una activación del SRAP el {breach_us}, lo que la deshabilita tres meses desde
    la comunicación del OS (P.O. 3.11 §6). Anótela cuando llegue, o `qualified` si no la hay:
to_disqualify:
  - ccgd standing SITE disqualified --plant {plant} --since DATE --by NAME
  - ccgd standing CONFIG disqualified --plant {plant} --since FECHA --by NOMBRE
to_qualify:
  - ccgd standing SITE qualified --plant {plant} --by NAME
  - ccgd standing CONFIG qualified --plant {plant} --by NOMBRE
real_reduction_added:
  - >-
    {name} was disqualified, so this test ends with a real fast reduction of its power
    (P.O. 3.11 annex I §2.6).
  - >-
    {name} fue deshabilitada, así que esta prueba termina con una reducción rápida real de su
    potencia (P.O. 3.11, anexo I §2.6).
too_soon:
  - "{name} is disqualified until {until_us}, and cannot qualify again before then (P.O. 3.11 §6)."
  - "{name} está deshabilitada hasta el {until_us} y no puede habilitarse antes (P.O. 3.11 §6)."
breach_unanswered:
  - >-
    {name} had a breach on {breach_us}, and no standing has been entered since. If it was
    disqualified, enter that with `ccgd standing` first: the test then needs a real reduction.
  - >-
    {name} tuvo un incumplimiento el {breach_us} y no se ha anotado su situación desde entonces. Si
    fue deshabilitada, anótelo antes con `ccgd standing`: la prueba exige entonces una reducción real.
enter_when_told:
  - "When the operator confirms the result, enter it:"
  - "Cuando el OS confirme el resultado, anótelo:"
as_entered:
  - "{state:@participation} since {since_us}, as entered by {by}."
  - "{state:@participation} desde el {since_us}, según anotó {by}."
as_entered_until:
  - "{state:@participation} from {since_us} until {until_us}, as entered by {by}."
  - "{state:@participation} desde el {since_us} hasta el {until_us}, según anotó {by}."
to_be_entered:
  - >-
    No standing has been entered since its breach. Proposed: disqualified for three months from the
    operator's notice, to be entered with “ccgd standing”.
  - >-
    No se ha anotado su situación desde el incumplimiento. Propuesta: deshabilitada tres meses desde
    la comunicación del OS, lo que se anota con «ccgd standing».
