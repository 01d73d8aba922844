# Three helicopters, in one message
# For: emsctl emresource helicopter

resources:
  - resourceId: 00000000-0000-4000-8000-0000000000a1
    name: Example Air 1
    availability: available
    latitude: 33.198611
    longitude: -96.615278
    lastUpdateTime: "{{now -2m}}"
  - resourceId: 00000000-0000-4000-8000-0000000000a2
    name: Example Air 2
    availability: delay
    commentText: Refuelling, ready in 15 minutes
    lastUpdateTime: "{{now -5m}}"
  - resourceId: 00000000-0000-4000-8000-0000000000a3
    name: Example Air 3
    availability: unavailable
    commentText: In maintenance
    lastUpdateTime: "{{now -3h}}"
