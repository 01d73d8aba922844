# The sheets of one patient
# For: emsctl emsr sheets

# A made-up number that the sandbox knows. Dots and dashes are optional.
patientSsin: 00.01.01-997.47

# These narrow the search. The period is about the time of the call.
# teamIdentification: TESTAM101
# startDate: -30d
