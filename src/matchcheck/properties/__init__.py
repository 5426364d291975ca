"""Properties of matchings, choice rules and mechanisms, with their witnesses."""
