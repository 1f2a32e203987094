#!/busybox sh
# shellcheck shell=dash
# The guest's first process: mounts the host's files read-only and runs the tests in them.
set -e
/busybox mkdir -p /bin /host /proc
/busybox --install -s /bin
export PATH=/bin
for module in /modules/*; do insmod "$module"; done
mount -t 9p -o trans=virtio,version=9p2000.L,ro,cache=loose,msize=512000 host /host
mount -t proc proc /host/proc
mount -t sysfs sysfs /host/sys
mount -t configfs configfs /host/sys/kernel/config
mount -t devtmpfs devtmpfs /host/dev

# The four are bound under /run, where a test that drops root can reach them whatever their parents' modes are.
{ read -r project; read -r node; read -r sidecar; read -r released; read -r slack; } </settings
mount -t tmpfs tmpfs /host/run
mkdir /host/run/project /host/run/bin /host/run/sidecar /host/run/released
touch /host/run/bin/node
mount --bind "/host$project" /host/run/project
mount --bind "/host$node" /host/run/bin/node
mount --bind "/host$sidecar" /host/run/sidecar
mount --bind "/host$released" /host/run/released
mount -t tmpfs tmpfs /host/tmp

ip link set lo up

status=0
PATH=/run/bin:/usr/bin:/bin SENTINEL_BRIDGE_HOME=/tmp/home NO_COLOR=1 SLACK_MS=$slack /busybox chroot /host \
  /run/bin/node --test-reporter=spec /run/project/test/hosts/usb/usb.test.cjs </host/dev/null || status=$?
echo "guest exit status: $status"
poweroff -f
