# One helicopter, available at its base
# For: emsctl emresource helicopter

resourceId: 00000000-0000-4000-8000-0000000000a1 # from EMResource's Interface Summary
name: Example Air 1
availability: available # available, unavailable or delay; or its code
latitude: 33.198611
longitude: -96.615278
lastUpdateTime: "{{now}}" # without a zone, UTC
