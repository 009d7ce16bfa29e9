# What the records say of an obligation.
breach: [Breach, Incumple]
waiting: [Waiting, Pendiente]
not_shown: [Not shown, No demostrado]
pass: [Pass, Cumple]
nothing_due: [Nothing due, Nada exigible]
skipped: [Not judged, No evaluado]
