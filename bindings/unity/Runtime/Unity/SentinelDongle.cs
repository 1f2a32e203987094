using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.CompilerServices;
using System.Threading;
using System.Threading.Tasks;
using UnityEngine;

[assembly: InternalsVisibleTo("SentinelBridge.Editor")]

namespace SentinelBridge
{
    /// <summary>
    /// Signed checks from a SentinelID dongle, with the ids in Project Settings. For play mode and players.
    /// Results and events come on the main thread, whatever the time scale. The sidecar starts on first use.
    /// </summary>
    public static class SentinelDongle
    {
        internal const string PackagePath = "Packages/com.sentinel-bridge.dongle";

        internal static readonly Lifecycle Life = new Lifecycle(text => Debug.LogWarning(text), error => Debug.LogException(error));

        /// <summary>A dongle was plugged in, or was there when the sidecar started. See also <see cref="Devices"/>.</summary>
        public static event Action<SentinelDevice> Attached
        {
            add { Life.Attached += value; }
            remove { Life.Attached -= value; }
        }

        /// <summary>A dongle was unplugged.</summary>
        public static event Action<SentinelDevice> Removed
        {
            add { Life.Removed += value; }
            remove { Life.Removed -= value; }
        }

        /// <summary>The dongles that are plugged in, as far as the events have told.</summary>
        public static IReadOnlyList<SentinelDevice> Devices => Life.Session.Devices;

        public static SentinelSimulator Simulator => Life.Session.Simulator;

        /// <summary>Asks the dongle for a signed check. The task fails with a <see cref="SentinelException"/>.</summary>
        public static Task<SentinelCheck> RequestCheckAsync(CancellationToken cancellation = default(CancellationToken)) =>
            Life.Session.RequestCheckAsync(null, null, cancellation);

        /// <summary>The same, with other ids than those in Project Settings.</summary>
        public static Task<SentinelCheck> RequestCheckAsync(string publisherId, string gameId, CancellationToken cancellation = default(CancellationToken)) =>
            Life.Session.RequestCheckAsync(publisherId, gameId, cancellation);

        /// <summary>The same, for a coroutine to yield.</summary>
        public static SentinelCheckOperation RequestCheck(CancellationToken cancellation = default(CancellationToken)) =>
            new SentinelCheckOperation(RequestCheckAsync(cancellation));

        /// <summary>Scans for dongles.</summary>
        public static Task<SentinelDevice[]> GetDevicesAsync() => Life.Session.GetDevicesAsync();

        /// <summary>Finds out whether a check could run. The most useful finding comes first.</summary>
        public static Task<SentinelFinding[]> DiagnoseAsync() => Life.Session.DiagnoseAsync();

        /// <summary>Replaces Project Settings for this run, and cancels what is pending. Main thread only.</summary>
        public static void Configure(SentinelOptions options) => Life.Configure(options);

        /// <summary>Reads what it needs of Unity now, so that the function it returns works on any thread.</summary>
        internal static Func<string> SidecarFinder()
        {
            string system = SystemOf(Application.platform);
            // In the editor, GetFullPath turns a package's virtual path into its real one.
            string root = Application.isEditor ? Path.GetFullPath(PackagePath) : Application.dataPath;
            if (Application.isEditor) return () => SidecarFiles.InPackage(root, system);
            return () => SidecarFiles.InPlayer(root, system);
        }

        private static string SystemOf(RuntimePlatform platform)
        {
            switch (platform)
            {
                case RuntimePlatform.WindowsEditor:
                case RuntimePlatform.WindowsPlayer:
                    return SidecarFiles.Windows;
                case RuntimePlatform.LinuxEditor:
                case RuntimePlatform.LinuxPlayer:
                    return SidecarFiles.Linux;
                case RuntimePlatform.OSXEditor:
                case RuntimePlatform.OSXPlayer:
                    return SidecarFiles.MacOS;
                default:
                    return null;
            }
        }
    }
}
