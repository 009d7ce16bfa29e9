"""The commands that there are."""

MODULES: dict[str, dict[str, tuple[str, ...]]] = {
    "begin": {"demo": ("demo",), "sites": ("init", "import", "validate", "points")},
    "operate": {
        "running": ("run", "status", "test-mode"),
        "alarms": ("alarms", "acknowledge", "shelve", "unshelve"),
        "notify": ("notify",),
        "reloading": ("reload",),
        "pair": ("handover", "confirm-off"),
        "resolving": ("resolve",),
        "fixed": ("fixed-setpoint",),
        "procedures": ("standing", "declare", "declarations"),
        "users": ("user",),
    },
    "diagnose": {
        "doctor": ("doctor",),
        "probe": ("probe",),
        "trace": ("trace",),
        "inspect": ("inspect",),
    },
    "prove": {
        "qualify": ("qualify",),
        "reports": ("activations", "report"),
        "check": ("check",),
        "audit": ("audit",),
    },
    "record": {
        "events": ("events",),
        "verify": ("verify",),
        "journal": ("export", "checkpoint", "backup", "restore"),
        "archive": ("archive",),
    },
    "practise": {"simulate": ("simulate",), "market": ("market",)},
}
"""By heading of the help: each module, whose Typer `app` has those commands or groups of them."""

HEADINGS = {
    heading: [name for names in modules.values() for name in names]
    for heading, modules in MODULES.items()
}
MODULE_OF = {
    name: module for modules in MODULES.values() for module in modules for name in modules[module]
}
HEAVY = ("check", "audit", "inspect", "report", "market", "backup", "export", "archive")
"""These give way to a gateway on the same machine."""
