#!/usr/bin/env bash
# Boots a Debian kernel in QEMU with a software USB controller, and runs usb.test.cjs inside it.
# There the simulator is a USB gadget on one end of the bus, and node-hid or the small sidecar is on the other.
# SLACK_MS is added to the tests' short time-outs, for a guest that shares its processors.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"

MODULES=(virtio_pci 9pnet_virtio 9p hid-generic usbhid dummy_hcd usb_f_hid)

# Unpacks the kernel rather than installing it, and keeps the modules that the guest loads, numbered in load order.
fetch_kernel() {
  local package version module count=100
  update_package_lists
  package=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2; exit }')
  cd "$1" || exit
  apt-get download -qq "$package"
  dpkg-deb -x ./*.deb tree
  [ -d tree/lib ] || ln -s usr/lib tree/lib
  version=$(ls tree/lib/modules)
  /sbin/depmod -b tree "$version"
  mkdir modules
  /sbin/modprobe -d tree -S "$version" --show-depends -a "${MODULES[@]}" | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
    while read -r module; do cp "$module" "modules/$((count++))-${module##*/}"; done
  cp tree/boot/vmlinuz-* vmlinuz
  rm -rf tree ./*.deb
}
kernel=$(cached usb-kernel fetch_kernel)
build_native linux-x64 -DSENTINEL_BRIDGE_EXAMPLES=ON -- native-host

make_scratch
sidecar=$(sidecar_for linux-x64)
mkdir -p "$SCRATCH/initramfs"
cd "$SCRATCH/initramfs" || exit
cp -r /bin/busybox "$kernel/modules" .
install -m 755 "$PROJECT/test/hosts/usb/init.sh" init
printf '%s\n' "$PROJECT" "$(readlink -f "$(command -v node)")" "$sidecar" "$(released)" "${SLACK_MS:-4000}" >settings
find . | cpio --quiet -o -H newc >../initramfs.cpio

# Software emulation, because KVM is rarely there in CI.
timeout 900 qemu-system-x86_64 -accel tcg -cpu max -smp 2 -m 2048 -nic none -display none -monitor none -no-reboot \
  -serial stdio -kernel "$kernel/vmlinuz" -initrd ../initramfs.cpio -append 'console=ttyS0 loglevel=1 panic=-1' \
  -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap | tr -d '\r' | tee ../log
grep -qx 'guest exit status: 0' ../log
