version: 1
name: EMResource acceptance
description: >
  The day of one ambulance as Juvare's guide tells it, a fleet in one message, a refusal, and a
  helicopter in each availability. The ambulances end retired, and the helicopter available.
production: never
keepGoing: true

settings:
  retries: 0

variables:
  vehicleId:
    help: an ambulance that is not in service
    default: TEST{{digits 5}}
  facilityId:
    help: a facility's GUID, from Juvare
    sandbox: '{{uuid}}'
  facilityName:
    help: its name
    default: Example General Hospital
  helicopterId:
    help: a helicopter's GUID; else its steps are skipped
    sandbox: '{{uuid helicopter}}'
  helicopterName:
    help: its name
    default: Example Air 1

# The agency comes from the profile: emresource.ems_id and emresource.ems_name.
steps:
  - name: The ambulance is at its base
    run: emresource ambulance --vehicle-id ${vehicleId} --status available --arrival-time {{now -69m}}

  - name: It drives to a patient
    run: emresource ambulance
    input:
      vehicle_id: '${vehicleId}'
      status: unavailable
      arrival_time: '{{now -67m}}'
      lat: 40.178447
      long: -74.021804

  - name: It carries the patient to the facility
    run: emresource ambulance --status en_route --arrival-time {{now -39m}}
    input: &at-facility
      vehicle_id: '${vehicleId}'
      facility_id: ${facilityId}
      facility_name: ${facilityName}

  - name: It arrives there
    id: arrive
    run: emresource ambulance --status at_facility --arrival-time {{now -31m}}
    input: *at-facility

  - name: The board shows it at the facility
    if: sandbox
    needs: arrive
    run: sandbox status
    expect:
      values:
        state.emresource.vehicles[*].facilityId: ${facilityId}

  - name: It is available again
    run: emresource ambulance --vehicle-id ${vehicleId} --status available

  - name: Be refused without the facility
    run: emresource ambulance --vehicle-id ${vehicleId} --status en_route --no-validate
    expect: refused

  - name: Retire two ambulances in one message
    always: true
    run: emresource ambulance
    input:
      vehicles:
        - { vehicle_id: '${vehicleId}', status: retired }
        - { vehicle_id: '${vehicleId}-2', status: retired }

  - name: The helicopter is unavailable
    if: helicopterId
    run: emresource helicopter --availability unavailable --comment "Test <1> & nothing more"
    input: &helicopter
      resourceId: ${helicopterId}
      name: ${helicopterName}
    expect: &updated
      values: { data.resourceSuccesses: 1 }

  - name: It is delayed
    if: helicopterId
    run: emresource helicopter --availability delay
    input: *helicopter
    expect: *updated

  - name: It is available, at a position
    if: helicopterId
    always: true
    run: emresource helicopter --availability available --latitude 33.198611 --longitude=-96.615278
    input: *helicopter
    expect: *updated
