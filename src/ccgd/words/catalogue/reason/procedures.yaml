negative_amount: no admite valores negativos
minimum_gives_way: "prevalece una reducción o un límite, que mantiene el mínimo en {allowed_mw:g} MW"
behind_limit: subiría el mínimo de la instalación con un límite o una liberación aún sin confirmar
