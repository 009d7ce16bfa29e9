"""Plants, profiles, programming units and PPSs as Excel or CSV lists, in both directions."""
