#include "variant.h"

#include <utility>

namespace godot {
namespace {

GDExtensionInterfaceStringNameNewWithUtf8Chars new_string_name;
GDExtensionInterfaceStringNewWithUtf8Chars new_string;
GDExtensionInterfaceStringToUtf8Chars string_to_utf8;
GDExtensionInterfaceVariantConstruct construct;
GDExtensionInterfaceVariantNewCopy copy;
GDExtensionInterfaceVariantDestroy destroy;
GDExtensionInterfaceVariantSetKeyed set_keyed;
GDExtensionInterfaceVariantCall call;
GDExtensionVariantFromTypeConstructorFunc from_int, from_string;
GDExtensionTypeFromVariantConstructorFunc into_int, into_string;
GDExtensionPtrDestructor destroy_string, destroy_string_name;

}  // namespace

bool load(GDExtensionInterfaceGetProcAddress get) {
  GDExtensionInterfaceGetVariantFromTypeConstructor from_type = nullptr;
  GDExtensionInterfaceGetVariantToTypeConstructor into_type = nullptr;
  GDExtensionInterfaceVariantGetPtrDestructor destructor = nullptr;
  if (!(find(get, "string_name_new_with_utf8_chars", new_string_name) &&
        find(get, "string_new_with_utf8_chars", new_string) && find(get, "string_to_utf8_chars", string_to_utf8) &&
        find(get, "variant_construct", construct) && find(get, "variant_new_copy", copy) &&
        find(get, "variant_destroy", destroy) && find(get, "variant_set_keyed", set_keyed) &&
        find(get, "variant_call", call) && find(get, "get_variant_from_type_constructor", from_type) &&
        find(get, "get_variant_to_type_constructor", into_type) &&
        find(get, "variant_get_ptr_destructor", destructor))) {
    return false;
  }
  from_int = from_type(GDEXTENSION_VARIANT_TYPE_INT);
  from_string = from_type(GDEXTENSION_VARIANT_TYPE_STRING);
  into_int = into_type(GDEXTENSION_VARIANT_TYPE_INT);
  into_string = into_type(GDEXTENSION_VARIANT_TYPE_STRING);
  destroy_string = destructor(GDEXTENSION_VARIANT_TYPE_STRING);
  destroy_string_name = destructor(GDEXTENSION_VARIANT_TYPE_STRING_NAME);
  return true;
}

StringName::StringName(const char* text) { new_string_name(&data_, text); }

StringName::~StringName() { destroy_string_name(&data_); }

Variant::Variant(int64_t value) { from_int(&data_, &value); }

Variant::Variant(const char* text) {
  void* string = nullptr;
  new_string(&string, text);
  from_string(&data_, &string);
  destroy_string(&string);
}

Variant::Variant(GDExtensionVariantType type) {
  GDExtensionCallError error{};
  construct(type, &data_, nullptr, 0, &error);
}

Variant::Variant(Variant&& other) noexcept : data_(std::exchange(other.data_, {})) {}

Variant::~Variant() { destroy(&data_); }

void Variant::set(const char* key, const Variant& value) {
  GDExtensionBool valid = 0;
  const Variant name(key);
  set_keyed(&data_, &name.data_, &value.data_, &valid);
}

void Variant::append(const Variant& value) {
  const GDExtensionConstVariantPtr argument = &value.data_;
  GDExtensionCallError error{};
  Variant nothing;
  call(&data_, StringName("append").get(), &argument, 1, &nothing.data_, &error);
}

void Variant::copy_to(GDExtensionVariantPtr result) const { copy(result, &data_); }

int64_t Variant::to_int(GDExtensionConstVariantPtr variant) {
  int64_t value = 0;
  into_int(&value, const_cast<GDExtensionVariantPtr>(variant));
  return value;
}

std::string Variant::to_text(GDExtensionConstVariantPtr variant) {
  void* string = nullptr;
  into_string(&string, const_cast<GDExtensionVariantPtr>(variant));
  std::string text(static_cast<size_t>(string_to_utf8(&string, nullptr, 0)), '\0');
  string_to_utf8(&string, text.data(), static_cast<GDExtensionInt>(text.size()));
  destroy_string(&string);
  return text;
}

}  // namespace godot
