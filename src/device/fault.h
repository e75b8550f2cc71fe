/* Why a device was lost, and the failures that TUFF_FAULT asks for. Any thread may call. */
#pragma once

#include "src/device/device.h"

/* Keeps the first, for vkGetDeviceFaultInfoEXT. */
void tuff_device_note_fault(struct tuff_device *device, const struct tuff_incident *incident);

/* Counts a call. If it is the one that must fail, says so and returns true. */
bool tuff_fault_strikes(struct tuff_device *device, enum tuff_fault fault, const char *call);
