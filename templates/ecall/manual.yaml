# A test call: the driver of a van near Brasov presses the SOS button
# For: emsctl ecall insert

# What the vehicle sends. With --msd, the MSD replaces this whole block.
callType: test
activation: manual
vehicleType: van
vin: "TESTCALL0{{digits 8}}"
fuels: diesel
time: "{{now -45s}}"
latitude: 45.58912
longitude: 25.62704
n1: 45.58861, 25.62688 # just before
n2: 45.58809, 25.62669 # before that
heading: 12
occupants: 1

# What the service provider adds. Its own name and line come from the profile.
event: Medical emergency
category: Rescue
severity: Moderate
certainty: Likely
area: TEST. Romania, Brasov, DN1 south of the city, on the hard shoulder
vehiclePhone: "+40700000001"
notes: The driver feels unwell and has stopped.
