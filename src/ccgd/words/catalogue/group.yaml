last_member:
- "Every member had it. The last was {place}: {cause}"
- "Llegó a todos los miembros. El último fue {place}: {cause}"
