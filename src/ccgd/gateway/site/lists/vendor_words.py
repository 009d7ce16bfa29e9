"""The words that makers' manuals and Spanish lists use for the site's own."""

import re
from collections.abc import Iterator, Sequence

from ccgd.signals import Signal
from ccgd.tables.columns import fold


def _asdu(*types: str) -> str:
    """Each of IEC 60870-5's types, by its name with or without the final 1, and by its number."""
    pairs = (each.split(":") for each in types)
    return ",".join(f"{name}_1,{name},{n},TI {n},{name}_1 {n},{n} {name}_1" for name, n in pairs)


# Case, accents, spaces and signs do not count. A bare 3 or 4 is no table: 4x is read by function 3.
_SYNONYMS: dict[str, str] = {
    "modbus": "Modbus TCP,Modbus RTU,Modbus TCP/IP",
    "iec104": "104,IEC 60870-5-104,CEI 104,IEC 870-5-104,CEI 60870-5-104",
    "srap": "reducción automática de potencia,PO 3.11",
    "srad": "respuesta activa de la demanda,PO 7.5",
    "limit": "límite,límites,limitación,limitaciones,limits,límite de potencia,power limit,"
    "limitación de potencia,limitaciones de potencia,PO 3.2",
    "voltage": "tensión,control de tensión,control tensión,regulación de tensión,voltage control,"
    "PO 7.4",
    "generator": "generador,generación",
    "consumer": "consumidor,consumo,demanda",
    "storage": "almacenamiento,batería,BESS",
    "coil": "bobina,bobinas,coils,0x,0xxxx,FC1,FC01,FC5,FC05",
    "discrete": "discreta,entrada discreta,discrete input,discrete inputs,1x,1xxxx,FC2,FC02",
    "input": "entrada,registro de entrada,input register,input registers,IR,3x,3xxxx,FC4,FC04",
    "holding": "retención,registro de retención,holding register,holding registers,HR,4x,4xxxx,"
    "FC3,FC03,FC6,FC06,FC16",
    "bool": "bit,boolean,booleano",
    "int16": "I16,S16,sint16,INT,short,signed 16,16 bit signed",
    "uint16": "U16,UINT,WORD,ushort,unsigned 16,16 bit unsigned,enum16",
    "int32": "I32,S32,sint32,DINT,signed 32,32 bit signed",
    "uint32": "U32,UDINT,DWORD,unsigned 32,32 bit unsigned",
    "int64": "I64,S64,sint64,LINT",
    "uint64": "U64,ULINT,LWORD",
    "float32": "F32,FP32,REAL,real32,IEEE 754,32 bit float",
    "float64": "F64,FP64,LREAL,real64",
    "big": "ABCD,big endian,high word first,high first,MSW first,alta primero",
    "little": "CDAB,word swap,word swapped,low word first,low first,LSW first,baja primero",
    "single": "simple,SP,SC," + _asdu("M_SP_NA:1", "M_SP_TB:30", "C_SC_NA:45", "C_SC_TA:58"),
    "double": "doble,DP,DC," + _asdu("M_DP_NA:3", "M_DP_TB:31", "C_DC_NA:46", "C_DC_TA:59"),
    "float": "flotante,coma flotante,short float,"
    + _asdu("M_ME_NC:13", "M_ME_TF:36", "C_SE_NC:50", "C_SE_TC:63"),
    "scaled": "escalado,escalada," + _asdu("M_ME_NB:11", "M_ME_TE:35", "C_SE_NB:49", "C_SE_TB:62"),
    "normalised": "normalizado,normalizada,normalized,"
    + _asdu("M_ME_NA:9", "M_ME_ND:21", "M_ME_TD:34", "C_SE_NA:48", "C_SE_TA:61"),
    "step": "toma,posición de toma,step position," + _asdu("M_ST_NA:5", "M_ST_TB:32"),
    "counter": "contador,total integrado," + _asdu("M_IT_NA:15", "M_IT_TB:37"),
    "measurement": "medida,analógica",
    "value": "valor",
    "state": "estado,estado simple,single state",
    "double_state": "estado doble",
    "switch": "mando,command",
    "setpoint": "consigna",
    Signal.P: "potencia activa,active power",
    Signal.Q: "potencia reactiva,reactive power",
    Signal.U: "tensión,voltage",
    Signal.SRAP_PREDISPOSITION: "predisposición,predisposición SRAP,SRAP predisposición",
    Signal.SRAP_FAST: "rápida,SRAP rápida,activación rápida,activación SRAP rápida",
    Signal.SRAP_MEDIUM: "SRAP media,activación media,activación SRAP media",
    Signal.SRAP_SLOW: "lenta,SRAP lenta,activación lenta,activación SRAP lenta",
    Signal.P_LIMIT: "límite,limitación,límite de potencia,limitación de potencia,power limit,"
    "límite de potencia activa,active power limit",
    Signal.P_MIN: "límite mínimo,limitación de mínimo,minimum limit",
    Signal.Q_ADDITIONAL_GENERATION: "capacidad adicional a generar",
    Signal.Q_ADDITIONAL_ABSORPTION: "capacidad adicional a absorber",
    Signal.VOLTAGE_MODE: "modo de control de tensión,modo de tensión,voltage control mode",
    Signal.U_SETPOINT: "consigna de tensión,consigna U,voltage setpoint",
    Signal.Q_SETPOINT: "consigna de reactiva,consigna de potencia reactiva,consigna Q,"
    "reactive power setpoint",
    Signal.TEST_MODE: "modo prueba,modo de prueba,modo pruebas",
}
_FOLDED = {word: set(map(fold, others.split(","))) for word, others in _SYNONYMS.items()}
_LONGEST_PHRASE = 6

AS_REGISTER = {"float": "float32", "single": "float32", "double": "float64"}
"""What these mean in a Modbus map, where they are not IEC 104's types."""


def own_word(text: str, choices: Sequence[str]) -> str:
    """The choice that this means, whatever its case or language, or else the text itself."""
    word = fold(text)
    for choice in choices:
        if word and (word == fold(choice) or word in _FOLDED.get(choice, ())):
            return str(choice)
    return text


def own_words(text: str, choices: Sequence[str]) -> Iterator[str]:
    """Of a list with any signs between its items, or only spaces: the longest phrase counts."""
    text = re.sub(r"(?i)(?<=\w) *\(P\.?O\.? ?[\d.]+\)", "", text)  # `SRAP (P.O. 3.11)`
    for item in re.split(r"[,;+/|\n]", text):
        words = item.split()
        while words:
            lengths = range(min(len(words), _LONGEST_PHRASE), 0, -1)
            length = next(
                (n for n in lengths if own_word(" ".join(words[:n]), choices) in choices), 1
            )
            phrase, words = " ".join(words[:length]), words[length:]
            if phrase not in ("y", "and"):
                yield own_word(phrase, choices)
