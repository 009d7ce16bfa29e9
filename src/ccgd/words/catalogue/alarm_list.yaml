# Acknowledging and shelving alarms, and their list on the command line.
unknown:
  - there is no alarm {alarm!r}; `ccgd alarms` lists them
  - no hay ninguna alarma {alarm!r}; `ccgd alarms` las enumera
not_shelvable:
  - "{alarm} tells of an activation, so it cannot be shelved; acknowledge it"
  - "{alarm} informa de una activación, así que no se puede aplazar; reconózcala"
not_shelved:
  - "{alarm!r} is not shelved; `ccgd alarms` lists those that are"
  - "{alarm!r} no está aplazada; `ccgd alarms` enumera las que lo están"
bad_minutes:
  - an alarm is shelved for 1 to {most} minutes
  - una alarma se aplaza entre 1 y {most} minutos
long_reason:
  - the reason may have at most {most} characters
  - el motivo puede tener {most} caracteres como máximo
