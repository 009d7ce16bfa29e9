negative_amount: no admite valores negativos
minimum_gives_way: "prevalece una reducción o un límite, que mantiene el mínimo en {allowed_mw:g} MW"
