negative_amount: no admite valores negativos
minimum_gives_way: "prevalece una reducción o un límite, que mantiene el mínimo en {allowed_mw:g} MW"
minimum_over_plant_limit: "la instalación tiene un límite de {limit_mw:g} MW, inferior a cualquiera de los vigentes"
behind_limit: subiría el mínimo de la instalación con un límite o una liberación aún sin confirmar
