using System;
using System.IO;
using UnityEditor;
using UnityEditor.Build.Reporting;

namespace SentinelBridge.Editor
{
    /// <summary>Which of our targets a build is. A dedicated server, like the web and consoles, is none.</summary>
    internal static class BuildTargets
    {
        /// <summary>Before the build, by the editor's settings.</summary>
        public static SentinelTargets Chosen(BuildSummary build)
        {
            SentinelTargets target = Platform(build.platform);
            if (target == SentinelTargets.None || target == SentinelTargets.Android) return target;
            if (IsServer(build)) return SentinelTargets.None;
            // Unity 6 builds for Arm under the same BuildTarget as for x64.
            string architecture = EditorUserBuildSettings.GetPlatformSettings(BuildPipeline.GetBuildTargetName(build.platform), "Architecture");
            return target == SentinelTargets.WindowsX64 && "arm64".Equals(architecture, StringComparison.OrdinalIgnoreCase) ? SentinelTargets.WindowsArm64 : target;
        }

        /// <summary>After it. A build script or profile can choose the processor elsewhere, so the executable has the last word.</summary>
        public static SentinelTargets Built(BuildSummary build)
        {
            SentinelTargets target = Chosen(build);
            return target == SentinelTargets.WindowsX64 && IsForArm64(build.outputPath) ? SentinelTargets.WindowsArm64 : target;
        }

        private static SentinelTargets Platform(BuildTarget platform)
        {
            switch (platform)
            {
                case BuildTarget.StandaloneWindows: return SentinelTargets.Windows32Bit;
                case BuildTarget.StandaloneWindows64: return SentinelTargets.WindowsX64;
                case BuildTarget.StandaloneLinux64: return SentinelTargets.Linux;
                case BuildTarget.StandaloneOSX: return SentinelTargets.MacOS;
                case BuildTarget.Android: return SentinelTargets.Android;
                default: return SentinelTargets.None;
            }
        }

        private static bool IsServer(BuildSummary build)
        {
            StandaloneBuildSubtarget subtarget = build.GetSubtarget<StandaloneBuildSubtarget>();
            // A third value, whose name differs between versions, stands for the one that the editor has selected.
            if (subtarget != StandaloneBuildSubtarget.Player && subtarget != StandaloneBuildSubtarget.Server) subtarget = EditorUserBuildSettings.standaloneBuildSubtarget;
            return subtarget == StandaloneBuildSubtarget.Server;
        }

        /// <summary>Reads the machine field of a PE file's header.</summary>
        private static bool IsForArm64(string executable)
        {
            const int HeaderOffsetAt = 0x3c, Arm64 = 0xaa64;
            byte[] bytes = File.Exists(executable) ? File.ReadAllBytes(executable) : Array.Empty<byte>();
            long machineAt = bytes.Length < HeaderOffsetAt + 4 ? long.MaxValue : BitConverter.ToUInt32(bytes, HeaderOffsetAt) + 4L;
            return machineAt <= bytes.Length - 2 && BitConverter.ToUInt16(bytes, (int)machineAt) == Arm64;
        }
    }
}
