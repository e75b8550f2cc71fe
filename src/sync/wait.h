/* How every wait, poll and submission ends. */
#pragma once

#include "src/device/device.h"

/* Calls the messengers with what the device's threads have said. If the device is lost, first waits
 * until none of them touches the application's resources any more. */
VkResult tuff_device_status(struct tuff_device *device);

/* The same, but gives `timed_out` if the device is sound and the wait was not done. */
VkResult tuff_conclude_wait(struct tuff_device *device, enum tuff_wait_status status,
                            VkResult timed_out);
