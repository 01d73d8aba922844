# Five ambulances of one agency, in one message
# For: emsctl emresource ambulance

ems_id: example-ems
ems_name: Example County EMS

vehicles:
  - vehicle_id: "101"
    status: at_facility
    facility_id: 00000000-0000-4000-8000-000000000001
    facility_name: Example General Hospital
    arrival_time: "{{now -32m}}" # the wait runs from here
  - vehicle_id: "102"
    status: at_facility
    facility_id: 00000000-0000-4000-8000-000000000001
    facility_name: Example General Hospital
    arrival_time: "{{now -8m}}"
  - vehicle_id: "103"
    status: en_route # carrying a patient to the facility
    facility_id: 00000000-0000-4000-8000-000000000002
    facility_name: Example Trauma Center
    arrival_time: "{{now -3m}}"
    lat: 40.220581
    long: -74.012082
  - vehicle_id: "104"
    status: unavailable # busy, which includes driving to a patient
    arrival_time: "{{now -6m}}"
    lat: 40.178447
    long: -74.021804
  - vehicle_id: "105"
    status: available
    arrival_time: "{{now -1h}}"
