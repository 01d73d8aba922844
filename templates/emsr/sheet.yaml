# Fetch and decrypt one sheet
# For: emsctl emsr sheet

# Both come from a row of emsctl emsr sheets. The sandbox has this sheet.
teamIdentification: TESTAM101
recordNumber: TEST0001
# missionIdentification: '40260609001'
