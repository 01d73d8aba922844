# RS-SR: the new status of one resource
# For: emsctl hub send
# With the same --seed, its ids are those of hub/rs-ri.
resourcesStatus:
  caseId: '{{clientId}}.TEST{{digits 8 case}}'
  resourceId: '{{clientId}}.resource.VLM1'
  state:
    datetime: '{{now}}'
    status: ARRIVEE # or DECISION, DECLENCHE, DEPART, ANNULE, PEC, BILAN, TRANSP, ...
    availability: false
