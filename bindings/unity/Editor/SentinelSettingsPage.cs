using System;
using System.IO;
using UnityEditor;
using UnityEngine;

namespace SentinelBridge.Editor
{
    /// <summary>Project Settings > Sentinel Bridge. The asset is made on the first change, not before.</summary>
    internal static class SentinelSettingsPage
    {
        private const string Folder = "Assets/Resources";

        private static readonly string[] Devices = "dongle,android-sound,android-rooted,android-emulated,android-repackaged,android-banned,android-revoked,quest-sound,quest-rooted,quest-emulated,quest-repackaged,quest-banned".Split(',');

        [SettingsProvider]
        private static SettingsProvider Create() => new SettingsProvider("Project/Sentinel Bridge", SettingsScope.Project) { guiHandler = search => Draw() };

        private static void Draw()
        {
            SentinelOptions options = SentinelSettings.Load();
            EditorGUI.BeginChangeCheck();
            options.GateUrl = EditorGUILayout.DelayedTextField("Gate URL", options.GateUrl);
            options.PublisherId = EditorGUILayout.DelayedTextField("Publisher id", options.PublisherId);
            options.GameId = EditorGUILayout.DelayedTextField("Game id", options.GameId);
            options.Simulate = EditorGUILayout.Toggle("Use the simulator", options.Simulate);
            options.SimulatedDevice = Devices[EditorGUILayout.Popup("Simulated device", Math.Max(0, Array.IndexOf(Devices, options.SimulatedDevice)), Devices)];
            options.TimeoutMs = EditorGUILayout.DelayedIntField("Time-out (ms)", options.TimeoutMs);
            options.SignInTimeoutMs = EditorGUILayout.DelayedIntField("Sign-in time-out (ms)", options.SignInTimeoutMs);
            options.UsbIds = EditorGUILayout.DelayedTextField("USB ids", options.UsbIds);
            options.SerialNumber = EditorGUILayout.DelayedTextField("Serial number", options.SerialNumber);
            if (!EditorGUI.EndChangeCheck()) return;
            if (options.HoldsApiKey) EditorUtility.DisplayDialog("Not saved", "That looks like an API key. Keys belong on your server, never in a game.", "OK");
            else Save(options);
        }

        private static void Save(SentinelOptions options)
        {
            SentinelSettings asset = Resources.Load<SentinelSettings>(SentinelSettings.ResourceName);
            if (asset == null)
            {
                if (!Directory.Exists(Folder)) AssetDatabase.CreateFolder("Assets", "Resources");
                asset = ScriptableObject.CreateInstance<SentinelSettings>();
                AssetDatabase.CreateAsset(asset, $"{Folder}/{SentinelSettings.ResourceName}.asset");
            }
            asset.Options = options;
            EditorUtility.SetDirty(asset);
            AssetDatabase.SaveAssetIfDirty(asset);
        }
    }
}
