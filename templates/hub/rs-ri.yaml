# RS-RI: the resources that are engaged on a case
# For: emsctl hub send
# With the same --seed, its caseId is that of hub/rs-eda.
resourcesInfo:
  caseId: '{{clientId}}.TEST{{digits 8 case}}'
  resource:
    - datetime: '{{now -4m}}'
      # The organisation, "resource", then its own name for the vehicle.
      resourceId: '{{clientId}}.resource.VLM1'
      orgId: '{{clientId}}'
      vehicleType: SMUR.VLM # or SMUR.AR, SMUR.HELISMUR, SIS.VSAV, TSU.AMB, ...
      name: VLM 1 (exercice)
      team:
        medicalLevel: MED # MED, PARAMED, SECOURS or SANS
      state:
        - { datetime: '{{now -4m}}', status: DECLENCHE, availability: false }
        - { datetime: '{{now -2m}}', status: DEPART, availability: false }
