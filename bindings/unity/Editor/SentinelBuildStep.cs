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
            if (options.HoldsApiKey) throw new BuildFailedException("Sentinel Bridge: an id in Project Settings is an API key. Keys belong on your server.");
            if (options.Simulate && (report.summary.options & BuildOptions.Development) == 0)
            {
                Debug.LogWarning("Sentinel Bridge: the simulator is on in a release build. Servers will refuse its checks.");
            }
            OnDesktop(report, (package, system) => SidecarFiles.Require(package, system));
        }

        public void OnPostprocessBuild(BuildReport report) =>
            OnDesktop(report, (package, system) => SidecarFiles.Install(package, system, report.summary.outputPath));

        private static void OnDesktop(BuildReport report, Action<string, string> action)
        {
            BuildTarget target = report.summary.platform;
            if (target == BuildTarget.StandaloneWindows) throw new BuildFailedException("Sentinel Bridge has no sidecar for 32-bit Windows. Build for Intel 64-bit.");
            string system = target == BuildTarget.StandaloneWindows64 ? SidecarFiles.Windows
                : target == BuildTarget.StandaloneLinux64 ? SidecarFiles.Linux
                : target == BuildTarget.StandaloneOSX ? SidecarFiles.MacOS
                : null;
            try
            {
                if (system != null) action(Path.GetFullPath(SentinelDongle.PackagePath), system);
            }
            catch (Exception error) when (error is IOException || error is UnauthorizedAccessException)
            {
                // Unity logs any other exception and goes on with the build.
                throw new BuildFailedException("Sentinel Bridge: " + error.Message);
            }
        }
    }
}
