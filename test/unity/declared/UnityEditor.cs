// The members of Unity 2021.3's editor API that the package uses, declared so that it can be compiled without Unity.
// The few that the tests drive have a body.
using System;
using UnityEngine;
using Object = UnityEngine.Object;

#pragma warning disable 67 // events that nothing here raises

namespace UnityEditor
{
    [Flags] public enum BuildOptions { Development = 1 }
    public enum BuildTarget { StandaloneOSX = 2, StandaloneWindows = 5, Android = 13, StandaloneWindows64 = 19, WebGL = 20, StandaloneLinux64 = 24 }
    public enum MessageType { None = 0 }
    public enum PlayModeStateChange { EnteredEditMode = 0 }
    public enum SettingsScope { Project = 1 }
    public enum StandaloneBuildSubtarget { Player = 0, Server = 1 }

    public class InitializeOnLoadAttribute : Attribute { }
    public sealed class MenuItem : Attribute { public MenuItem(string itemName) => throw null; }
    public class SettingsProviderAttribute : Attribute { }

    public static class AssemblyReloadEvents
    {
        public delegate void AssemblyReloadCallback();
        public static event AssemblyReloadCallback beforeAssemblyReload;
    }

    public sealed class AssetDatabase
    {
        public static void CreateAsset(Object asset, string path) => throw null;
        public static string CreateFolder(string parentFolder, string newFolderName) => throw null;
        public static void SaveAssetIfDirty(Object obj) => throw null;
    }

    public class BuildPipeline { public static string GetBuildTargetName(BuildTarget targetPlatform) => targetPlatform.ToString(); }

    public class EditorUserBuildSettings
    {
        public static string Architecture;
        public static StandaloneBuildSubtarget standaloneBuildSubtarget { get; set; }
        public static string GetPlatformSettings(string platformName, string name) => Architecture;
    }

    public sealed class PluginImporter
    {
        public delegate bool IncludeInBuildDelegate(string path);
        public static PluginImporter[] All;
        public IncludeInBuildDelegate Include;
        public string assetPath { get; set; }
        public static PluginImporter[] GetAllImporters() => All;
        public void SetIncludeInBuildDelegate(IncludeInBuildDelegate includeInBuildDelegate) => Include = includeInBuildDelegate;
    }

    public sealed class EditorApplication
    {
        public delegate void CallbackFunction();
        public static CallbackFunction update;
        public static event Action<PlayModeStateChange> playModeStateChanged;
        public static event Action quitting;
    }

    public sealed class EditorGUI
    {
        public static void BeginChangeCheck() => throw null;
        public static bool EndChangeCheck() => throw null;
    }

    public sealed class EditorGUILayout
    {
        public static int DelayedIntField(string label, int value, params GUILayoutOption[] options) => throw null;
        public static string DelayedTextField(string label, string text, params GUILayoutOption[] options) => throw null;
        public static void HelpBox(string message, MessageType type) => throw null;
        public static int Popup(string label, int selectedIndex, string[] displayedOptions, params GUILayoutOption[] options) => throw null;
        public static string TextArea(string text, GUIStyle style, params GUILayoutOption[] options) => throw null;
        public static bool Toggle(string label, bool value, params GUILayoutOption[] options) => throw null;
    }

    public sealed class EditorStyles { public static GUIStyle wordWrappedLabel => throw null; }

    public class EditorUtility
    {
        public static bool DisplayDialog(string title, string message, string ok) => throw null;
        public static void SetDirty(Object target) => throw null;
    }

    public class EditorWindow : ScriptableObject
    {
        public static T GetWindow<T>(string title) where T : EditorWindow => throw null;
        public void Repaint() => throw null;
    }

    public class SettingsProvider
    {
        public SettingsProvider(string path, SettingsScope scopes, System.Collections.Generic.IEnumerable<string> keywords = null) => throw null;
        public Action<string> guiHandler { get; set; }
    }
}

namespace UnityEditor.Build
{
    public class BuildFailedException : Exception { public BuildFailedException(string message) : base(message) { } }
    public interface IOrderedCallback { int callbackOrder { get; } }
    public interface IPreprocessBuildWithReport : IOrderedCallback { void OnPreprocessBuild(Reporting.BuildReport report); }
    public interface IPostprocessBuildWithReport : IOrderedCallback { void OnPostprocessBuild(Reporting.BuildReport report); }
}

namespace UnityEditor.Build.Reporting
{
    public sealed class BuildReport : Object { public BuildSummary summary { get; set; } }

    public struct BuildSummary
    {
        public StandaloneBuildSubtarget Subtarget;
        public BuildOptions options { get; set; }
        public string outputPath { get; set; }
        public BuildTarget platform { get; set; }

        public T GetSubtarget<T>() where T : Enum =>
            platform.ToString().StartsWith("Standalone", StringComparison.Ordinal) ? (T)(object)Subtarget : throw new ArgumentException("not for this platform");
    }
}
