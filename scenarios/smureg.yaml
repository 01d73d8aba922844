version: 1
name: SMUREG SDS acceptance
description: >
  The test cases of section 7.2 of the SMUREG WS SDS cookbook, negative ones included.
  One intervention is saved, and deleted again.
production: never
keepGoing: true

settings:
  retries: 0 # one request for each case, so that no failure is hidden

variables:
  eventNumber:
    help: an event that is not stored yet; all its alerts are deleted
    sandbox: '{{eventNumber}}'
  unitId:
    help: a unit of yours that SMUREG knows
    sandbox: TEST{{digits 5}}
  intervention:
    help: a template file with an intervention of your own
    default: smureg/intervention
  seed:
    help: keeps the message id the same when the message is sent again
    default: '{{uuid}}'
  now:
    help: the moment that the intervention's times count back from
    default: '{{now}}'

steps:
  - name: Save an intervention
    id: save
    run: &save >
      smureg save --template ${intervention} --event-number ${eventNumber} --unit-id ${unitId}
      --seed ${seed} --now ${now}
    expect:
      values: { data.acknowledged: true }

  - name: Save it again, and hear that it exists
    needs: save
    run: *save
    expect: { outcome: refused, code: 300 }

  # These two are the unit's second message, so that neither can be refused as a duplicate.
  - name: Save values that no mapping knows
    run: >
      smureg save --template ${intervention} --event-number ${eventNumber} --unit-id ${unitId}
      --identifier second --type-of-caller 99 --intervention-place 99 --no-validate
    expect: { outcome: refused, code: [100, 200] }

  - name: Save a malformed message
    run: >
      smureg save --template ${intervention} --event-number ${eventNumber} --unit-id ${unitId}
      --identifier second --type-of-caller not-a-number --no-validate
    expect: { outcome: refused, code: SOA-03006 }

  # No event has this number, so that nothing is lost if it is taken after all.
  - name: Delete with values that no mapping knows
    run: smureg delete --event-number 00009990000 --unit-id ${unitId} --originator NOWHERE --no-validate
    expect: { outcome: refused, code: [100, 200] }

  # An event that this run did not save is somebody else's.
  - name: Delete the intervention
    id: delete
    needs: save
    run: &delete smureg delete --event-number ${eventNumber} --unit-id ${unitId}
    expect:
      values: { data.acknowledged: true }

  - name: Delete it a second time
    needs: delete
    run: *delete
    expect: { outcome: refused, code: 100 }
