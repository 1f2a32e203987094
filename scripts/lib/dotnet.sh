# shellcheck shell=bash
# Roslyn from the .NET SDK, called directly: Unity and Godot both compile without our project files.

DOTNET_VERSION=$(dotnet --version) || fail "this needs the .NET SDK 10 or later, which Debian does not package"
DOTNET_HOME=$(dirname "$(realpath "$(command -v dotnet)")")
DOTNET_SDK=$DOTNET_HOME/sdk/$DOTNET_VERSION
DOTNET_REFERENCES=$(printf '%s\n' "$DOTNET_HOME"/packs/Microsoft.NETCore.App.Ref/*/ref/net* | sort -V | tail -n 1)

# nuget NAME VERSION: prints the folder of that package, unpacked.
nuget() {
  echo "$(cached "nuget-$1-$2" restore_package "$1" "$2")/${1,,}/$2"
}

restore_package() {
  cat >"$3/download.csproj" <<END
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>${DOTNET_REFERENCES##*/}</TargetFramework></PropertyGroup>
  <ItemGroup><PackageDownload Include="$1" Version="[$2]" /></ItemGroup>
</Project>
END
  dotnet restore "$3/download.csproj" --packages "$3" --verbosity quiet --disable-build-servers
}

# csharp OUTPUT ARGUMENT...: compiles C# 9, which is what Unity 2021.3 takes, with every warning as an error.
# The compiler's server makes each run after the first ten times quicker, and ends by itself.
csharp() {
  local kind=library
  [[ $1 == *.dll ]] || kind=exe
  dotnet "$DOTNET_SDK/Roslyn/bincore/csc.dll" -shared -keepalive:15 -nologo -noconfig -nostdlib -langversion:9 -warn:9999 -warnaserror \
    -optimize "-t:$kind" "-out:$1" "${@:2}"
}

# The same with the SDK's recommended analyzers. .globalconfig has the exceptions.
analyzed_csharp() {
  local analyzers=$DOTNET_SDK/Sdks/Microsoft.NET.Sdk/analyzers
  csharp "$@" "-analyzer:$analyzers/Microsoft.CodeAnalysis."{,CSharp.}NetAnalyzers.dll \
    "-analyzerconfig:$analyzers/build/config/analysislevel_10_recommended.globalconfig" "-analyzerconfig:$PROJECT/.globalconfig"
}

# references FILE...: prints the option that refers to those assemblies.
references() {
  local IFS=,
  echo "-r:$*"
}

# shellcheck disable=SC2034 # for the scripts that source this
ON_CORECLR=$(references "$DOTNET_REFERENCES"/*.dll)
# shellcheck disable=SC2034
ON_MONO=$(references /usr/lib/mono/4.5/{mscorlib,System,System.Core,System.Net.Http}.dll)
