using System;
using System.Linq;
using System.Threading.Tasks;
using UnityEditor;
using UnityEngine;

namespace SentinelBridge.Editor
{
    /// <summary>
    /// The dongle's state, a test check, the diagnosis and the simulator's controls. In play mode it uses the game's
    /// sidecar. Otherwise it has its own, from the first press of a button until it closes or play begins.
    /// </summary>
    internal sealed class SentinelWindow : EditorWindow
    {
        private static readonly SentinelErrorCode?[] Errors =
        {
            null, SentinelErrorCode.Busy, SentinelErrorCode.BadState, SentinelErrorCode.PayloadTooLarge, SentinelErrorCode.RateLimit,
            SentinelErrorCode.AteccFail, SentinelErrorCode.ProvisionDenied, SentinelErrorCode.UnknownCmd,
        };

        private SentinelSession own;
        private string output = "";
        private bool plugged = true;
        private bool silent;
        private int latencyMs;
        private int errorIndex;

        private SentinelSession Current => SentinelDongle.Life.IsRunning ? SentinelDongle.Life.Session : own;

        [MenuItem("Window/Sentinel Bridge")]
        private static void Open() => GetWindow<SentinelWindow>("Sentinel");

        private void OnEnable() => EditorApplication.playModeStateChanged += OnPlayModeChanged;

        // Unity calls this before an assembly reload and on quitting too.
        private void OnDisable()
        {
            EditorApplication.playModeStateChanged -= OnPlayModeChanged;
            Disconnect();
        }

        private void OnPlayModeChanged(PlayModeStateChange state) => Disconnect();

        private void OnInspectorUpdate()
        {
            own?.Pump();
            Repaint();
        }

        private void OnGUI()
        {
            string state = Current == null ? "Not connected." : Current.Devices.Count == 0 ? "No dongle seen." : Current.Devices[0].Product + " is plugged in.";
            EditorGUILayout.HelpBox(state, MessageType.None);
            if (GUILayout.Button("Test check")) Run(async () => "Signed: " + (await Connected().RequestCheckAsync()).ToJson());
            if (GUILayout.Button("Diagnose")) Run(async () => string.Join("\n\n", (await Connected().DiagnoseAsync()).Select(finding => finding.Message + "\n" + finding.Fix)));
            if (own != null && GUILayout.Button("Disconnect, and read the settings again")) Disconnect();
            if (Current?.IsSimulated ?? SentinelSettings.Load().ForBuild(true).Simulate) DrawSimulator();
            else EditorGUILayout.HelpBox("The simulator can be switched on in Project Settings > Sentinel Bridge.", MessageType.None);
            EditorGUILayout.TextArea(output, EditorStyles.wordWrappedLabel);
        }

        private void DrawSimulator()
        {
            EditorGUI.BeginChangeCheck();
            plugged = EditorGUILayout.Toggle("Plugged in", plugged);
            silent = EditorGUILayout.Toggle("Silent", silent);
            latencyMs = EditorGUILayout.DelayedIntField("Latency (ms)", latencyMs);
            errorIndex = EditorGUILayout.Popup("Error", errorIndex, Array.ConvertAll(Errors, error => error?.ToString() ?? "None"));
            if (!EditorGUI.EndChangeCheck()) return;
            SentinelSimulator simulator = Connected().Simulator;
            Run(async () =>
            {
                await Task.WhenAll(simulator.SetPlugged(plugged), simulator.SetSilent(silent), simulator.SetLatency(latencyMs), simulator.FailWith(Errors[errorIndex]));
                return "";
            });
        }

        private SentinelSession Connected() => Current ?? (own = new SentinelSession(SentinelSettings.Load().ForBuild(true), SentinelDongle.SidecarFinder()));

        /// <summary>The next sidecar has a new simulator, so the switches go back too.</summary>
        private void Disconnect()
        {
            own?.Dispose();
            own = null;
            plugged = true;
            silent = false;
            latencyMs = errorIndex = 0;
        }

        private async void Run(Func<Task<string>> action)
        {
            output = "Working...";
            try
            {
                output = await action();
            }
            catch (SentinelException error)
            {
                output = $"{error.Code}: {error.Message}";
            }
        }
    }
}
