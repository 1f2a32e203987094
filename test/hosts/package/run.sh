#!/usr/bin/env bash
# Uses the project as a newcomer does: a fresh clone, then the package installed from a tarball and from git.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
make_scratch
export SENTINEL_BRIDGE_HOME=$SCRATCH/home
# npm tells its scripts where this checkout is. The installs below must not follow that.
unset npm_config_local_prefix npm_package_json

# The working tree, committed or not, becomes a repository of its own.
clone="$SCRATCH/fresh clone"
mkdir "$clone"
(cd "$PROJECT" && git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c) | tar -x -C "$clone"
git -C "$clone" init -q
git -C "$clone" add -A
git -C "$clone" -c user.name=test -c user.email=test@example.invalid commit -qm snapshot

echo "npm pack, then npm start, in a fresh clone"
(cd "$clone" && npm pack --loglevel=error --pack-destination "$SCRATCH" >/dev/null && rm -r dist node_modules)
(cd "$clone" && npm start -- --simulate) >"$SCRATCH/demo.txt"
grep 'Verified' "$SCRATCH/demo.txt"

for source in "$SCRATCH"/sentinel-bridge-*.tgz "git+file://${clone// /%20}"; do
  echo "installed from ${source%%/*}${source##*/}"
  app=$(mktemp -d "$SCRATCH/app-XXXX")
  cp "$PROJECT"/test/hosts/package/consumer/* "$app"
  cd "$app" || exit
  echo '{ "private": true }' >package.json
  npm install --loglevel=error --no-audit --no-fund "$source"
  [ ! -e node_modules/node-hid/build ] || fail "the install compiled node-hid"
  node --test-reporter=spec installed.test.mjs
  # No @types/node is installed here: the declarations must stand alone.
  for resolution in "nodenext nodenext" "preserve bundler"; do
    "$PROJECT/node_modules/.bin/tsc" --strict --noEmit --module "${resolution% *}" --moduleResolution "${resolution#* }" \
      types.mts types.cts
  done
  du -sh node_modules
done
