// Registers the class SentinelBridgeNative with Godot. Every interface function used here is in Godot 4.2.
#include <cstring>
#include <mutex>
#include <set>
#include <utility>

#include "bridge.h"
#include "variant.h"

namespace {

constexpr const char* kClass = "SentinelBridgeNative";
constexpr const char* kParent = "RefCounted";

GDExtensionClassLibraryPtr library;
GDExtensionInterfaceClassdbRegisterExtensionClass2 register_class;
GDExtensionInterfaceClassdbRegisterExtensionClassMethod register_method;
GDExtensionInterfaceClassdbUnregisterExtensionClass unregister_class;
GDExtensionInterfaceClassdbConstructObject construct_object;
GDExtensionInterfaceObjectSetInstance set_instance;
GDExtensionInterfaceVariantGetType type_of;

/// Godot unloads the library at exit even if a script has leaked an instance, whose thread must not be running then.
std::mutex bridges_mutex;
std::set<Bridge*> bridges;

GDExtensionObjectPtr create_instance(void* /*class_data*/) {
  GDExtensionObjectPtr object = construct_object(godot::StringName(kParent).get());
  const std::lock_guard<std::mutex> lock(bridges_mutex);
  set_instance(object, godot::StringName(kClass).get(), *bridges.insert(new Bridge()).first);
  return object;
}

void free_instance(void* /*class_data*/, GDExtensionClassInstancePtr instance) {
  const std::lock_guard<std::mutex> lock(bridges_mutex);
  bridges.erase(static_cast<Bridge*>(instance));
  delete static_cast<Bridge*>(instance);
}

/// The methods are registered as variadic, so their arguments are checked here.
void call_method(void* data, GDExtensionClassInstancePtr instance, const GDExtensionConstVariantPtr* arguments,
                 GDExtensionInt count, GDExtensionVariantPtr result, GDExtensionCallError* error) {
  const auto& method = *static_cast<const Bridge::Method*>(data);
  const auto wanted = static_cast<int32_t>(std::strlen(method.arguments));
  if (count != wanted) {
    *error = {count < wanted ? GDEXTENSION_CALL_ERROR_TOO_FEW_ARGUMENTS : GDEXTENSION_CALL_ERROR_TOO_MANY_ARGUMENTS, 0,
              wanted};
    return;
  }
  for (int32_t index = 0; index < wanted; ++index) {
    const auto type = method.arguments[index] == 's' ? GDEXTENSION_VARIANT_TYPE_STRING : GDEXTENSION_VARIANT_TYPE_INT;
    if (type_of(arguments[index]) != type) {
      *error = {GDEXTENSION_CALL_ERROR_INVALID_ARGUMENT, index, type};
      return;
    }
  }
  method.call(static_cast<Bridge*>(instance)->client, arguments).copy_to(result);
}

void initialise(void* /*data*/, GDExtensionInitializationLevel level) {
  if (level != GDEXTENSION_INITIALIZATION_SCENE) return;
  godot::StringName name(kClass);
  GDExtensionClassCreationInfo2 creation{};
  creation.is_exposed = 1;
  creation.create_instance_func = create_instance;
  creation.free_instance_func = free_instance;
  register_class(library, name.get(), godot::StringName(kParent).get(), &creation);

  for (const Bridge::Method& method : Bridge::kMethods) {
    godot::StringName method_name(method.name);
    GDExtensionClassMethodInfo info{};
    info.name = method_name.get();
    info.method_userdata = const_cast<Bridge::Method*>(&method);
    info.call_func = call_method;
    info.method_flags = GDEXTENSION_METHOD_FLAG_NORMAL | GDEXTENSION_METHOD_FLAG_VARARG;
    register_method(library, name.get(), &info);
  }
}

void deinitialise(void* /*data*/, GDExtensionInitializationLevel level) {
  if (level != GDEXTENSION_INITIALIZATION_SCENE) return;
  {
    const std::lock_guard<std::mutex> lock(bridges_mutex);
    for (Bridge* bridge : bridges) sentinel_client_destroy(std::exchange(bridge->client, nullptr));
  }
  unregister_class(library, godot::StringName(kClass).get());
}

}  // namespace

#ifdef _WIN32
#define GODOT_ENTRY extern "C" __declspec(dllexport)
#else
#define GODOT_ENTRY extern "C" __attribute__((visibility("default")))
#endif

GODOT_ENTRY GDExtensionBool sentinel_bridge_godot_init(GDExtensionInterfaceGetProcAddress get,
                                                       GDExtensionClassLibraryPtr self,
                                                       GDExtensionInitialization* initialisation) {
  library = self;
  *initialisation = {GDEXTENSION_INITIALIZATION_SCENE, nullptr, initialise, deinitialise};
  return godot::load(get) && godot::find(get, "classdb_register_extension_class2", register_class) &&
         godot::find(get, "classdb_register_extension_class_method", register_method) &&
         godot::find(get, "classdb_unregister_extension_class", unregister_class) &&
         godot::find(get, "classdb_construct_object", construct_object) &&
         godot::find(get, "object_set_instance", set_instance) && godot::find(get, "variant_get_type", type_of);
}
