version: 1
name: Hub Santé acceptance
description: >
  The login, delivery in JSON and XML with the final acknowledgement, and the hub's errors.
  With a second client of your own, also receiving, acknowledging and refusing.
  Every message is an exercise, and other messages stay in their queues.
production: never
keepGoing: true

settings:
  retries: 0

variables:
  recipient:
    help: a client that acknowledges what it gets
    sandbox: fr.health.echo
  message:
    help: a template with content that your vhost carries
    default: hub/ping
  patience:
    help: how long an acknowledgement may take
    default: 30s
    sandbox: 10s
  peerProfile:
    help: the profile of a second client of yours; else its steps are skipped
    sandbox: sandbox-b
  peer:
    help: that client's id
    sandbox: fr.health.samuB

steps:
  - name: Log in, and find our three queues
    run: hub status
    expect: { rows: 3 }

  - name: Deliver a message in JSON, and get its acknowledgement
    run: hub send --template ${message} --to ${recipient} --wait-ack ${patience}
    expect:
      values:
        data.acknowledged: true
        data.ack.from: ${recipient}

  - name: Deliver a message in XML, and get its acknowledgement
    run: hub send --template ${message} --to ${recipient} --xml --wait-ack ${patience}
    expect:
      values: { data.acknowledged: true }

  - name: Send to a client that does not exist
    run: hub send --template ${message} --to fr.health.nobody --wait-ack ${patience}
    expect: { outcome: refused, code: 501 }

  - name: Send a message that has expired
    run: >
      hub send --template ${message} --to ${recipient} --wait-ack ${patience}
      --expires {{now -1m}} --no-validate
    expect: { outcome: refused, code: 400 }

  - name: Send a message that breaks the schema
    run: >
      hub send --template ${message} --to ${recipient} --wait-ack ${patience}
      --set envelope.distributionStatus=Unheard --no-validate
    expect: { outcome: refused, code: 300 }

  - name: Send to the second client
    if: peerProfile
    run: hub send --template ${message} --to ${peer} --expires 10m
    capture: { accepted: id }

  - name: Receive it there, and acknowledge it
    id: receive
    if: peerProfile
    wait: message --auto-ack
    profile: ${peerProfile}
    where:
      id: ${accepted}
    expect:
      values: { distributionStatus: Exercise, readable: true }

  - name: Get that acknowledgement
    if: peerProfile
    needs: receive
    wait: ack
    where:
      reference.id: ${accepted}
    expect:
      values: { reference.refused: false }

  - name: Send the second client another message
    if: peerProfile
    run: hub send --template ${message} --to ${peer} --expires 10m
    capture: { refused: id }

  - name: Receive it there
    id: receive-again
    if: peerProfile
    wait: message
    profile: ${peerProfile}
    where:
      id: ${refused}

  - name: Refuse it
    id: refuse
    if: peerProfile
    needs: receive-again
    run: hub ack ${refused} --refuse "an acceptance test" --code 700
    profile: ${peerProfile}

  - name: Get the refusal
    if: peerProfile
    needs: refuse
    wait: ack
    where:
      reference.id: ${refused}
    expect:
      values: { reference.refused: true }
    capture: { errorId: reference.errorId }

  - name: Get its reason
    if: peerProfile
    wait: info
    where:
      id: ${errorId}
    expect:
      values: { error.code: 700, error.cause: an acceptance test }
