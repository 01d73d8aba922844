version: 1
name: One crash, through all five interfaces
description: >
  No real crash passes through four countries, but this one does, in the sandbox: the car's eCall,
  the case that is shared over the hub, the ambulance's statuses, its timings and the registry's
  record. Each step uses what the ones before it learnt.
production: never

variables:
  unit: TESTAM{{digits 3}}
  event: '{{eventNumber}}'
  hospital: '{{uuid}}'
  peer: fr.health.samuB
  peerProfile: sandbox-b

steps:
  - name: The car calls 112 by itself
    run: ecall insert --template ecall/crash --occupants 2
    expect:
      values: { data.status: Test }
    capture: { incident: data.incident, sid: data.sid }

  - name: The voice call tells of a third occupant
    run: ecall update --incident ${incident} --occupants 3
    expect:
      values:
        data.messageNumber: 2
        data.sid: ${sid}

  - name: The SAMU shares the case with its neighbour
    run: >
      hub send --template hub/rs-eda --to ${peer}
      --set "location.freetext=EXERCICE, eCall ${sid}, 3 occupants"
    capture: { case: id }

  - name: The neighbour receives it, and acknowledges it
    wait: message --auto-ack
    profile: ${peerProfile}
    where:
      id: ${case}
    expect:
      within: 10s
      values:
        useCase: RS-EDA
        content.location.freetext: { contains: '${sid}' }

  - name: The acknowledgement comes back
    wait: ack
    where:
      reference.id: ${case}
    expect:
      within: 10s
      values: { reference.refused: false }

  - name: An ambulance drives to the crash
    run: emresource ambulance --vehicle-id ${unit} --status unavailable --arrival-time {{now -51m}}

  - name: It carries a patient to the hospital
    run: emresource ambulance --status en_route --arrival-time {{now -26m}}
    input: &trip
      vehicle_id: ${unit}
      facility_id: ${hospital}
      facility_name: Example Trauma Center

  - name: It arrives there
    run: emresource ambulance --status at_facility --arrival-time {{now -17m}}
    input: *trip

  - name: It is available again
    run: emresource ambulance --vehicle-id ${unit} --status available --arrival-time {{now -2m}}

  - name: SMUREG is out of service for a moment
    if: sandbox
    fault: SOA-02002 --service smureg

  - name: The 112 central reports the timings all the same
    run: smureg save --template smureg/intervention
    input:
      eventNumber: '${event}'
      unitId: ${unit}
      interventionPlace: traffic
      timeDeparture: '{{now -51m}}'
      timeDepartureInterventionPlace: '{{now -26m}}'
      timeArrivalHospital: '{{now -17m}}'
      timeAvailable: '{{now -2m}}'

  - name: EMSR has those timings
    run: emsr sds --team ${unit} --mission ${event}
    expect:
      rows: 1
      values:
        timings.patientHospitalArrival: { exists: true }

  - name: EMSR has the crew's sheet
    run: emsr sheets --team ${unit} --mission ${event}
    capture: { record: recordNumber }

  - name: The sheet opens, and its seal is the registry's
    run: emsr sheet --team ${unit} --record ${record}
    expect:
      values:
        data.signer.verified: true
        data.kmehr.folder[0].transaction: { exists: true }
