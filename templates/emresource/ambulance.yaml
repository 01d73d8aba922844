# One ambulance that has brought a patient to a hospital
# For: emsctl emresource ambulance

ems_id: example-ems
ems_name: Example County EMS

vehicle_id: "123"
status: at_facility # available, unavailable, en_route, at_facility or retired
facility_id: 00000000-0000-4000-8000-000000000001 # from Juvare; for en_route and at_facility
facility_name: Example General Hospital
arrival_time: "{{now -5m}}" # when it entered that status; without a zone, UTC
lat: 40.132211
long: -74.008986
