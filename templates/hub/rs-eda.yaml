# RS-EDA: a fictional case, shared with another SAMU
# For: emsctl hub send
# With a schema pack, every field is shown by: emsctl template show hub/createCaseHealth
createCaseHealth:
  # The organisation that opened the case, then its own number for it.
  caseId: '{{clientId}}.TEST{{digits 8 case}}'
  senderCaseId: 'TEST{{digits 8 case}}'
  creation: '{{now -6m}}'
  perimeter: AMU # AMU, NEONAT, PSY or SNP
  interventionType: T1 # T1 is a primary mission
  qualification:
    origin: '15'
    # Codes and labels come from ANS's nomenclatures.
    whatsHappen: { code: C11.06.00, label: Autre nature de fait }
    healthMotive: { code: M06.04, label: Autre motif }
    details:
      status: ACTIF
      priority: P1 # P0 is the most urgent, P3 the least
  location:
    name: Salle des exercices
    detailedAddress:
      complete: 1 rue de l'Exemple
    city:
      name: Nantes
      inseeCode: '44109'
    geometry:
      datetime: '{{now -6m}}'
      point:
        coord: { lat: 47.2184, lon: -1.5536, precision: ADRESSE }
    freetext: EXERCICE, ne pas engager de moyens
  initialAlert:
    reception: '{{now -7m}}'
    caller:
      # A number that France keeps for fiction.
      callerContact: { channel: PERSONNE, type: TEL, detail: '+33199001234' }
      language: fr
      type: TIERS
  # The organisation in charge of the case.
  owner: '{{clientId}}'
  patient:
    - patientId: '{{clientId}}.patient.TEST{{digits 8 case}}.1'
      identity:
        strictFeatures: { birthName: TEST, sex: UN }
      detail:
        age: P54Y # an ISO 8601 span, in Y, M, W or D
