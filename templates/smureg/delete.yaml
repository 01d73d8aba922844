# Deletes the intervention that the same --seed saved
# For: emsctl smureg delete

messageId: "{{digits 15 delete}}"
originator: "{{originator}}"
eventNumber: "{{eventNumber}}" # every alert of this event is deleted, whatever its unit
unitId: "TEST{{digits 5}}"
