"""The operator's checks, reproduced.

`sample_file` and `recorded` each turn their source into a `signals.Record`. The `check_…`
functions are pure: from a record to a `report.Report`.
"""
