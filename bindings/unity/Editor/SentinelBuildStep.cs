using System;
using System.IO;
using UnityEditor;
using UnityEditor.Build;
using UnityEditor.Build.Reporting;
using UnityEngine;

namespace SentinelBridge.Editor
{
    /// <summary>Puts the target's sidecar into a desktop player, and fails the build if that cannot be done.</summary>
    internal sealed class SentinelBuildStep : IPreprocessBuildWithReport, IPostprocessBuildWithReport
    {
        // Early, so that a later step that signs or zips the player includes the sidecar.
        public int callbackOrder => -100;

        public void OnPreprocessBuild(BuildReport report)
        {
            SentinelOptions options = SentinelSettings.Load();
            // The settings are in every build, whatever its target.
            if (options.HoldsApiKey) throw Failure("an id in Project Settings is an API key. Keys belong on your server.");
            SentinelTargets target = BuildTargets.Chosen(report.summary);
            bool isOn = IsOn(target);
            foreach (PluginImporter library in PluginImporter.GetAllImporters())
            {
                if (library.assetPath.StartsWith(SentinelDongle.PackagePath + "/", StringComparison.Ordinal)) library.SetIncludeInBuildDelegate(path => isOn);
            }
            if (!isOn) return;
            bool isDevelopment = (report.summary.options & BuildOptions.Development) != 0;
            foreach (string warning in SettingsReview.Warnings(options, target, isDevelopment)) Debug.LogWarning("Sentinel Bridge: " + warning);
            WithSidecar(target, (package, system) => SidecarFiles.Require(package, system));
        }

        public void OnPostprocessBuild(BuildReport report)
        {
            SentinelTargets target = BuildTargets.Built(report.summary);
            if (IsOn(target)) WithSidecar(target, (package, system) => SidecarFiles.Install(package, system, report.summary.outputPath));
        }

        private static bool IsOn(SentinelTargets target) => target != SentinelTargets.None && !SentinelSettings.IsSwitchedOff(target);

        // Unity logs any other exception and goes on with the build.
        private static BuildFailedException Failure(string cause) => new BuildFailedException("Sentinel Bridge: " + cause);

        private static void WithSidecar(SentinelTargets target, Action<string, string> action)
        {
            if (target == SentinelTargets.Android) return;
            string orSwitchOff = $"Or switch {target} off in Project Settings > Sentinel Bridge, to build without the dongle.";
            string system = target == SentinelTargets.WindowsX64 ? SidecarFiles.Windows
                : target == SentinelTargets.Linux ? SidecarFiles.Linux
                : target == SentinelTargets.MacOS ? SidecarFiles.MacOS
                : throw Failure($"there is no sidecar for {target}. Set the architecture to Intel 64-bit. {orSwitchOff}");
            try
            {
                action(Path.GetFullPath(SentinelDongle.PackagePath), system);
            }
            catch (Exception error) when (error is IOException || error is UnauthorizedAccessException)
            {
                throw Failure($"{error.Message} {orSwitchOff}");
            }
        }
    }
}
