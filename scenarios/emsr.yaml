version: 1
name: EMSR Consultation acceptance
description: >
  The test cases of section 7.2 of the EMSR Consultation v2 cookbook, and the errors of its
  section 8 that a consultation can get. One request for each case: the cookbook forbids loops.
production: never
keepGoing: true

settings:
  retries: 0

variables:
  from:
    help: the start of a period in which you have test sheets
    default: -30d
    sandbox: -2d
  to:
    help: its end
    default: now
  ssin:
    help: a test patient who has a sheet
    sandbox: 00.01.01-997.47
    secret: true
  mission:
    help: a mission with a sheet; else the first that is found
  team:
    help: the team of that sheet; else as found
  record:
    help: its record number; else as found
  sds:
    help: also test GetSDS, which is for ambulance services only
    default: false
    sandbox: true

steps:
  - name: Search by the registration date of part A
    run: emsr sheets --by part-a --from=${from} --to=${to}
    expect:
      values: { creationDatePartA: { exists: true } }

  - name: Search by call date
    run: emsr sheets --by call --from=${from} --to=${to}
    expect:
      values: { recordNumber: { exists: true } }
    capture: { mission: missionIdentification }

  - name: Search by mission
    run: emsr sheets --mission ${mission}
    expect:
      values:
        missionIdentification: ${mission}
    capture: { team: teamIdentification, record: recordNumber }

  - name: Search by the patient's SSIN
    run: emsr sheets --ssin ${ssin}
    expect:
      rows: { atLeast: 1 }

  - name: Get a sheet, verify its seal and decrypt it
    run: emsr sheet --team ${team} --record ${record}
    expect:
      values:
        data.signer: { exists: true }
        data.kmehr.folder[0].transaction: { exists: true }

  - name: Get the mission's SDS data
    if: sds
    run: emsr sds --team ${team} --mission ${mission}
    expect:
      values:
        teamIdentification: ${team}

  - name: Search where there are no results
    run: emsr sheets --by part-a --from 2001-01-01 --to 2001-01-01
    expect: { rows: 0 }

  - name: Ask for a negative offset
    run: emsr sheets --from=${from} --to=${to} --offset=-1 --no-validate
    expect: { outcome: refused, code: InvalidInput }

  - name: Ask for more than 100 results
    run: emsr sheets --from=${from} --to=${to} --max 101 --no-validate
    expect: { outcome: refused, code: InvalidInput }

  - name: Ask for zero results
    run: emsr sheets --from=${from} --to=${to} --max 0 --no-validate
    expect: { outcome: refused, code: InvalidInput }

  - name: Ask for SDS data that does not exist
    if: sds
    run: emsr sds --team ${team} --mission 10010019999
    expect: { outcome: refused, code: RequestDenied }

  - name: Send a malformed request
    run: emsr sheets --from=${from} --to=${to} --max many --no-validate
    expect: { outcome: refused, code: SOA-03006 }
