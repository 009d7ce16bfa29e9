group.title: [Group, Agrupación]
group.members: [Members, Miembros]
group.waiting: [Has not confirmed, Sin confirmar]
group.in_doubt: [In doubt, En duda]
