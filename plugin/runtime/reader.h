#pragma once

#include <hidapi.h>

#include "js.h"

/// Takes over an open device, and returns the object by which JavaScript knows it.
JSValue adopt_device(hid_device* hid);

/// The hidapi handle behind such an object.
hid_device* hid_of(JSValueConst object);

/// To be freed. A failure of hidapi's may have no text.
wchar_t* copy_failure(const wchar_t* text);
