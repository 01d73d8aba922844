# A traffic accident in Gent, from the call until the unit is free again
# For: emsctl smureg save

messageId: "{{digits 15}}"
originator: "{{originator}}" # C100 or CIC; the event number has the form of one of them
site: OVL
service: primary
operator: system
cadVersion: 804DC2

identifier: first # first or second message for this unit and event
eventNumber: "{{eventNumber}}"
unitId: "TEST{{digits 5}}"
mobileRadio: "1234567"
unitType: MUG
typeOfCaller: police # each code list takes a name or a number: see emsctl smureg save --help
interventionPlace: traffic

location:
  longitude: 3.721866
  latitude: 51.054633
  commonPlace: Korenmarkt
  street1:
    name: Korenmarkt
    number: "1"
    area: "9000"
    municipality: Gent

# A time without a zone is Belgian local time.
timeCall: "{{now -55m}}"
eventCreationTime: "{{now -54m20s}}"
timeAlertMug: "{{now -53m}}"
timeDeparture: "{{now -51m30s}}"
timeArrivalIncident: "{{now -44m}}"
timeDepartureInterventionPlace: "{{now -26m}}"
timeArrivalHospital: "{{now -17m}}"
timeAvailable: "{{now -2m}}"

availableStatus: AV
transportCode: by-smur-doctor
typeSubtypeAlert: "6640601"
typeSubtypeAvailable: "6640601"
destinationHospitalOfAlertCode: "4667001"
destinationHospitalOfAlertCodeAs: WVG_VAZG # the authentic source that issued the code, such as AVIQ
destinationHospitalAfterInterventionCode: "4667001"
destinationHospitalAfterInterventionCodeAs: WVG_VAZG
