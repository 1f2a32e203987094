#!/usr/bin/env bash
# The built Unity tarball without Unity: its files, its engine-free assembly under Mono, and the rest compiled.
# shellcheck source=scripts/lib/system.sh
source "$(dirname "$0")/../../../scripts/lib/system.sh"
source "$PROJECT/scripts/lib/native.sh"
source "$PROJECT/scripts/lib/roots.sh"
make_scratch
cd "$PROJECT" || exit
export SENTINEL_BRIDGE_HOME=$SCRATCH/home UNITY_PACKAGE="$SCRATCH/パッケージ cache" LC_ALL=C.UTF-8

packaging unity --runtime small
mkdir "$UNITY_PACKAGE" "$SCRATCH/run"
tar -xzf dist/sentinel-bridge-unity-*-all.tgz --strip-components=1 -C "$UNITY_PACKAGE" package
node --test-reporter=spec test/hosts/unity/tarball.test.cjs
library=$UNITY_PACKAGE/Plugins/linux-x64/libsentinel_bridge.so
check_glibc_floor "$library"
# As a package manager may leave it.
chmod 444 "$UNITY_PACKAGE"/Sidecar~/*/*

echo "--- each assembly compiles, with the references that its definition gives it"
cd "$SCRATCH/run" || exit
compile() { mcs -langversion:7.2 -warn:4 -warnaserror -optimize "$@"; }
assembly() { compile -t:library "-out:$1.dll" "${@:2}"; }
assembly UnityEngine "$PROJECT/test/unity/UnityEngine.cs"
assembly UnityEditor "$PROJECT/test/unity/UnityEditor.cs" -r:UnityEngine.dll
assembly SentinelBridge.Core -unsafe "$UNITY_PACKAGE"/Runtime/Core/*.cs
assembly SentinelBridge.Server "$UNITY_PACKAGE"/Runtime/Server/*.cs -r:SentinelBridge.Core.dll,System.Net.Http
references=-r:UnityEngine.dll,SentinelBridge.Core.dll
assembly SentinelBridge "$UNITY_PACKAGE"/Runtime/Unity/*.cs "$references"
assembly Mobile "$PROJECT/test/unity/Mobile.cs"
for meta in NO_META SENTINEL_BRIDGE_META; do
  assembly SentinelBridge.Android "-d:$meta" "$UNITY_PACKAGE"/Runtime/Android/*.cs "$references,SentinelBridge.dll,Mobile.dll"
done
assembly SentinelBridge.Editor "$UNITY_PACKAGE"/Editor/*.cs "$references,SentinelBridge.dll,UnityEditor.dll"
assembly SentinelBridge.Tests "$UNITY_PACKAGE"/Tests/Runtime/*.cs "$references,SentinelBridge.dll"
assembly Sample "$UNITY_PACKAGE"/Samples~/SignIn/*.cs "$references,SentinelBridge.dll"
doc_sample docs/unity.md csharp >Docs.cs
echo "class Readme { async void Start() { $(doc_sample README.md csharp)
  } }" >>Docs.cs
assembly Docs Docs.cs "$references,SentinelBridge.dll"
doc_sample docs/game-server.md csharp >Approval.cs
assembly Approval Approval.cs "$PROJECT/test/unity/Netcode.cs" "$references,SentinelBridge.Server.dll"
compile -out:Tests.exe -r:SentinelBridge.Core.dll,SentinelBridge.Server.dll,System.Net.Http "$PROJECT"/test/unity/{Program,Harness,Mobile,*Tests}.cs \
  -d:SENTINEL_BRIDGE_META "$UNITY_PACKAGE"/Runtime/Android/{AndroidKey,Quest}Prover.cs

echo "--- with no library, and with one whose structs differ"
mono Tests.exe --one-check | grep 'native library sentinel_bridge did not load'
echo 'unsigned sentinel_struct_size(const char* name) { return 8; }' | cc -shared -x c - -o libsentinel_bridge.so
mono Tests.exe --one-check | grep 'sentinel_options has 8 bytes in the native library'
cp "$library" .

echo "--- under Mono"
start_gates
SENTINEL_SERVER_KEY=$(node -p 'JSON.parse(process.env.GATE_JSON).server_key') mono Tests.exe

echo "--- compiled ahead of time, with no JIT at all, as under IL2CPP"
# The class libraries have to be compiled too. Without a JIT there are no AppDomains.
precompile_class_libraries() {
  cp /usr/lib/mono/4.5/{mscorlib,System{,.Core,.Net.Http,.Configuration,.Numerics,.Security,.Xml},Mono.Security}.dll "$1"
  (cd "$1" && MONO_PATH=. mono --aot=full ./*.dll >/dev/null 2>&1)
}
MONO_PATH=$(cached "mono-aot2-$(mono --version=number)" precompile_class_libraries)
export MONO_PATH
mono --aot=full SentinelBridge.{Core,Server}.dll Tests.exe >/dev/null
mono --full-aot Tests.exe UnloadingTheDomain OverHttp OnAndroid
[ "$(verify_check <checks.jsonl | wc -l)" = 2 ]
