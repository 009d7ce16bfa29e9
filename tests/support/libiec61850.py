"""A TASE.2 client on libiec61850's raw MMS: `python -m tests.support.libiec61850 PORT`.

It prints the table, the edition, a plant's P, and the reported echo of a limit that it sets.
"""

import os
import sys
import time

from pyiec61850 import pyiec61850 as lib

DOMAIN = "CCGD"


class Reports(lib.InformationReportHandler):
    echo = None

    def trigger(self):
        if self.getVariableListName() == "P1070":
            self.echo = lib.MmsValue_toFloat(lib.MmsValue_getElement(self.getMmsValue(), 0))


def structure(*parts):
    value = lib.MmsValue_createEmptyStructure(len(parts))
    for place, part in enumerate(parts):
        lib.MmsValue_setElement(value, place, part)
    return value


def transfer_set(data_set):
    number, truth, text = (
        lib.MmsValue_newIntegerFromInt32,
        lib.MmsValue_newBoolean,
        lib.MmsValue_newVisibleString,
    )
    on_change = lib.MmsValue_newBitString(5)
    lib.MmsValue_setBitStringBit(on_change, 2, True)
    return structure(
        structure(lib.MmsValue_newUnsignedFromUint32(1), text(DOMAIN), text(data_set)),
        *(number(0) for _ in range(5)),
        on_change,
        *map(truth, (False, False, True, False, True)),
        number(0),
    )


def main(port):
    connection, error = lib.MmsConnection_create(), lib.MmsError_create()
    reports, subscriber = Reports(), lib.InformationReportSubscriber()
    reports.thisown = False
    subscriber.setMmsConnection(connection)
    subscriber.setEventHandler(reports)
    subscriber.subscribe()
    assert lib.MmsConnection_connect(connection, error, "127.0.0.1", port)

    def read(item, domain=DOMAIN):
        return lib.MmsConnection_readVariable(connection, error, domain, item)

    print(lib.MmsValue_toString(read("Bilateral_Table_ID")))
    print(lib.MmsValue_toInt32(lib.MmsValue_getElement(read("TASE2_Version", None), 0)))
    print(lib.MmsValue_toFloat(lib.MmsValue_getElement(read("P1000"), 0)))
    members = lib.LinkedList_create()
    lib.LinkedList_add(members, lib.MmsVariableAccessSpecification_create(DOMAIN, "P1070"))
    lib.MmsConnection_defineNamedVariableList(connection, error, DOMAIN, "ECHOES", members)
    item = lib.MmsValue_toString(lib.MmsValue_getElement(read("Next_DSTransfer_Set"), 2))
    lib.MmsConnection_writeVariable(connection, error, DOMAIN, item, transfer_set("ECHOES"))
    read("P1020_SBO")
    lib.MmsConnection_writeVariable(connection, error, DOMAIN, "P1020", lib.MmsValue_newFloat(12.5))
    limit_s = time.monotonic() + 20
    while reports.echo is None and time.monotonic() < limit_s:
        time.sleep(0.01)
    print(reports.echo, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
