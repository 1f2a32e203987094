using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.CompilerServices;
using System.Threading;
using System.Threading.Tasks;
using UnityEngine;

[assembly: InternalsVisibleTo("SentinelBridge.Editor")]
[assembly: InternalsVisibleTo("SentinelBridge.Android")]
// The pump starts by an attribute, which code stripping does not count as a use.
[assembly: UnityEngine.Scripting.AlwaysLinkAssembly]

namespace SentinelBridge
{
    /// <summary>
    /// Signs a player in with their SentinelID dongle, by Project Settings. For play mode and players.
    /// Results and events come on the main thread, whatever the time scale. The sidecar starts on first use.
    /// </summary>
    public static class SentinelDongle
    {
        internal const string PackagePath = "Packages/com.sentinel-bridge.dongle";

        internal static readonly Lifecycle Life = new Lifecycle(text => Debug.LogWarning(text), error => Debug.LogException(error), UnityHttp.PostAsync);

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

        /// <summary>Takes the dongle's place in signing in, for this run. In an Android build it starts as the phone's or the headset's own.</summary>
        public static SentinelProver Prover
        {
            get { return Life.SignIn.Prover; }
            set { Life.SignIn.Prover = value; }
        }

        /// <summary>Signs in at the gate, resuming the last session if it can. A failure is a verdict too. Main thread only.</summary>
        public static Task<SentinelVerdict> SignInAsync(CancellationToken cancellation = default(CancellationToken)) => Life.SignIn.SignInAsync(null, false, cancellation);

        /// <summary>The same, with a <paramref name="token"/> from a launcher, or with a <paramref name="fresh"/> check even if there is a token.</summary>
        public static Task<SentinelVerdict> SignInAsync(string token, bool fresh = false, CancellationToken cancellation = default(CancellationToken)) =>
            Life.SignIn.SignInAsync(token, fresh, cancellation);

        /// <summary>Gets a <see cref="SentinelVerdict.Ticket"/> to show to the game server called <paramref name="audience"/>. Main thread only.</summary>
        public static Task<SentinelVerdict> RequestTicketAsync(string audience, CancellationToken cancellation = default(CancellationToken)) =>
            Life.SignIn.RequestTicketAsync(audience, cancellation);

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
        public static void Configure(SentinelOptions options) => Life.Configure(options.ForBuild(Debug.isDebugBuild));

        /// <summary>Reads what it needs of Unity now, so that the function it returns works on any thread.</summary>
        internal static Func<string> SidecarFinder()
        {
            if (SentinelSettings.IsThisPlayerSwitchedOff())
            {
                return () => throw new SentinelException(SentinelErrorCode.SidecarUnavailable, "This build's target was switched off in Project Settings > Sentinel Bridge.");
            }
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
