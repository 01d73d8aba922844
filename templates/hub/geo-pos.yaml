# GEO-POS: where vehicles are
# For: emsctl hub send
geoPositionsUpdate:
  position:
    - resourceId: '{{clientId}}.resource.VLM1'
      datetime: '{{now}}'
      coord: { lat: 47.2121, lon: -1.5502 }
      speed: 48 # km/h
      cap: 340 # degrees
      move: MOBILE # or STATIQUE
      engineOn: true
      status: INDISPONIBLE # DISPONIBLE, INDISPONIBLE or INCONNU
      engagedStatus: PARTIE
