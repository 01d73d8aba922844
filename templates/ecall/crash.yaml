# A test call: a hybrid car crashes on the A2 motorway, and calls by itself
# For: emsctl ecall insert

# What the vehicle sends. With --msd, the MSD replaces this whole block.
callType: test
activation: automatic
vehicleType: car
vin: "TESTCALL0{{digits 8}}"
fuels: petrol, electric
time: "{{now -20s}}"
latitude: 44.42315
longitude: 26.98476
n1: 44.42318, 26.98361 # just before
n2: 44.42321, 26.98246 # before that
heading: 92
occupants: 2

# What the service provider adds. Its own name and line come from the profile.
event: Transport accident
category: Transport
severity: Severe
certainty: Observed
area: TEST. Romania, Calarasi, A2 motorway, km 74, towards Constanta
vehiclePhone: "+40700000000"
