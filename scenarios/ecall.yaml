version: 1
name: eCall 112 acceptance
description: >
  A login, an automatic and a manual eCall, a car's raw MSD, and updates. Every alert is a test
  call. The proxy's true does not prove that the PSAP can read an alert: ask it for each SID.
production: never
keepGoing: true

settings:
  retries: 0

variables:
  vin:
    help: the test vehicle
    default: TESTCALL0{{digits 8}}
  latitude:
    help: where it crashes
    default: 44.42315
  longitude:
    default: 26.98476
  msd:
    help: a test call's MSD, as hex, base64 or a file
    default: 0324101E034732D18528A0000000000208489B4D215B644C41E4642E5289817402EBC02EB010

steps:
  - name: Log in
    run: ecall login

  - name: Insert an automatic eCall
    run: >
      ecall insert --template ecall/crash --vin ${vin}
      --latitude=${latitude} --longitude=${longitude}
    expect:
      values: { data.status: Test, data.messageNumber: 1 }
    capture: { incident: data.incident, uid: data.uid, sid: data.sid }

  - name: Update it, under the same UID and SID
    id: update
    run: ecall update --incident ${incident} --occupants 3 --severity extreme
    expect:
      values:
        data.messageNumber: 2
        data.uid: ${uid}
        data.sid: ${sid}

  - name: Update it with accents and markup in the text
    needs: update
    run: ecall update --incident ${incident} --area "TEST. Călărași, A2 <km 74> & bretea"
    expect:
      values: { data.messageNumber: 3 }

  - name: Insert a manual eCall
    run: ecall insert --template ecall/manual
    expect:
      values:
        data.status: Test
        data.sid: { exists: true }

  # The alert's status follows the MSD, so a real crash's MSD would make a real alert.
  - name: Check that the MSD is that of a test call
    id: test-call
    run: ecall insert --msd ${msd} --dry-run
    expect:
      values:
        data.body: { matches: '<(\w+:)?status>Test<' }

  - name: Insert an eCall from that raw MSD
    needs: test-call
    run: ecall insert --msd ${msd} --area "TEST. From a raw MSD"
    expect:
      values: { data.status: Test }

  - name: Stop an alert with a wrong position before it leaves
    run: ecall insert --template ecall/crash --latitude 123
    expect: invalid

  - name: The PSAP has attached both updates to the case
    if: sandbox
    run: sandbox status
    expect:
      values:
        state.ecall.cases[*].messages[2]: ${incident}-3
