// As much of Godot's C interface as the extension needs.
#pragma once

#include <gdextension_interface.h>

#include <cstdint>
#include <string>

namespace godot {

/// Looks up the interface functions. Returns false if this Godot lacks one.
bool load(GDExtensionInterfaceGetProcAddress get_proc_address);

template <typename Function>
bool find(GDExtensionInterfaceGetProcAddress get_proc_address, const char* name, Function& function) {
  function = reinterpret_cast<Function>(get_proc_address(name));
  return function != nullptr;
}

class StringName {
 public:
  explicit StringName(const char* text);
  StringName(const StringName&) = delete;
  ~StringName();
  GDExtensionStringNamePtr get() { return &data_; }

 private:
  void* data_ = nullptr;
};

class Variant {
 public:
  /// Null.
  Variant() = default;
  explicit Variant(int64_t value);
  explicit Variant(const char* text);
  /// An empty Dictionary or Array.
  explicit Variant(GDExtensionVariantType type);
  Variant(Variant&& other) noexcept;
  ~Variant();

  /// On a Dictionary.
  void set(const char* key, const Variant& value);
  /// On an Array.
  void append(const Variant& value);

  /// Gives the value to Godot, as a method's result.
  void copy_to(GDExtensionVariantPtr result) const;

  static int64_t to_int(GDExtensionConstVariantPtr variant);
  static std::string to_text(GDExtensionConstVariantPtr variant);

 private:
  /// A Variant takes 24 bytes, or 40 in a double-precision build. All zeros is null, and it may be moved bytewise.
  struct {
    uint64_t words[5];
  } data_{};
};

}  // namespace godot
