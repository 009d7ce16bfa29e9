# The priorities of alarms.
"1": ["Priority 1: act now", "Prioridad 1: actúe ya"]
"2": ["Priority 2: act soon", "Prioridad 2: actúe pronto"]
"3": ["Priority 3: take note", "Prioridad 3: aviso"]
