# What the 112 centre reported about one team in the last seven days
# For: emsctl emsr sds

teamIdentification: TESTAM101
# call, or update to see creations and deletions.
by: call
startDate: -7d
endDate: now

# For one mission, give this in place of the three lines above:
# missionIdentification: '40260609001'
