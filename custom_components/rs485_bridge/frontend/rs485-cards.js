// Built from cards/src. Icons: Material Design Icons, Apache-2.0.
var X0=Object.defineProperty;var J0=Object.getOwnPropertyDescriptor;var m=(L,C,H)=>()=>{if(H)throw H[0];try{return L&&(C=L(L=0)),C}catch(V){throw H=[V],V}};var Z=(L,C,H,V)=>{for(var M=V>1?void 0:V?J0(C,H):C,e=L.length-1,r;e>=0;e--)(r=L[e])&&(M=(V?r(C,H,M):r(M))||M);return V&&M&&X0(C,H,M),M};var I,O1,R5,J2,Y2,C5,F5,c2,D5,S2,$5,h2,H5,_5,b1,E5,N5,W5,I5,U5,G5,k1,Q5,z5,q5,j5,K5,X5,J5,Y5,U=m(()=>{I="M13 14H11V9H13M13 18H11V16H13M1 21H23L12 2L1 21Z",O1="M11,15H13V17H11V15M11,7H13V13H11V7M12,2C6.47,2 2,6.5 2,12A10,10 0 0,0 12,22A10,10 0 0,0 22,12A10,10 0 0,0 12,2M12,20A8,8 0 0,1 4,12A8,8 0 0,1 12,4A8,8 0 0,1 20,12A8,8 0 0,1 12,20Z",R5="M11,4H13V16L18.5,10.5L19.92,11.92L12,19.84L4.08,11.92L5.5,10.5L11,16V4Z",J2="M20,11V13H8L13.5,18.5L12.08,19.92L4.16,12L12.08,4.08L13.5,5.5L8,11H20Z",Y2="M6.45,17.45L1,12L6.45,6.55L7.86,7.96L4.83,11H19.17L16.14,7.96L17.55,6.55L23,12L17.55,17.45L16.14,16.04L19.17,13H4.83L7.86,16.04L6.45,17.45Z",C5="M4,11V13H16L10.5,18.5L11.92,19.92L19.84,12L11.92,4.08L10.5,5.5L16,11H4Z",F5="M13,20H11V8L5.5,13.5L4.08,12.08L12,4.16L19.92,12.08L18.5,13.5L13,8V20Z",c2="M15,20H9V12H4.16L12,4.16L19.84,12H15V20Z",D5="M12 2C6.5 2 2 6.5 2 12S6.5 22 12 22 22 17.5 22 12 17.5 2 12 2M12 20C7.59 20 4 16.41 4 12S7.59 4 12 4 20 7.59 20 12 16.41 20 12 20M16.59 7.58L10 14.17L7.41 11.59L6 13L10 17L18 9L16.59 7.58Z",S2="M19,6.41L17.59,5L12,10.59L6.41,5L5,6.41L10.59,12L5,17.59L6.41,19L12,13.41L17.59,19L19,17.59L13.41,12L19,6.41Z",$5="M17,20C16.71,20 16.44,19.94 16.24,19.85C15.53,19.5 15.03,18.97 14.53,17.47C14,15.91 13.06,15.18 12.14,14.47C11.35,13.86 10.53,13.23 9.82,11.94C9.29,11 9,9.93 9,9C9,6.2 11.2,4 14,4C16.8,4 19,6.2 19,9H21C21,5.07 17.93,2 14,2C10.07,2 7,5.07 7,9C7,10.26 7.38,11.65 8.07,12.9C9,14.55 10.05,15.38 10.92,16.05C11.73,16.67 12.31,17.12 12.63,18.1C13.23,19.92 14,20.94 15.36,21.65C15.87,21.88 16.43,22 17,22A4,4 0 0,0 21,18H19A2,2 0 0,1 17,20M7.64,2.64L6.22,1.22C4.23,3.21 3,5.96 3,9C3,12.04 4.23,14.79 6.22,16.78L7.63,15.37C6,13.74 5,11.5 5,9C5,6.5 6,4.26 7.64,2.64M11.5,9A2.5,2.5 0 0,0 14,11.5A2.5,2.5 0 0,0 16.5,9A2.5,2.5 0 0,0 14,6.5A2.5,2.5 0 0,0 11.5,9Z",h2="M17.66 11.2C17.43 10.9 17.15 10.64 16.89 10.38C16.22 9.78 15.46 9.35 14.82 8.72C13.33 7.26 13 4.85 13.95 3C13 3.23 12.17 3.75 11.46 4.32C8.87 6.4 7.85 10.07 9.07 13.22C9.11 13.32 9.15 13.42 9.15 13.55C9.15 13.77 9 13.97 8.8 14.05C8.57 14.15 8.33 14.09 8.14 13.93C8.08 13.88 8.04 13.83 8 13.76C6.87 12.33 6.69 10.28 7.45 8.64C5.78 10 4.87 12.3 5 14.47C5.06 14.97 5.12 15.47 5.29 15.97C5.43 16.57 5.7 17.17 6 17.7C7.08 19.43 8.95 20.67 10.96 20.92C13.1 21.19 15.39 20.8 17.03 19.32C18.86 17.66 19.5 15 18.56 12.72L18.43 12.46C18.22 12 17.66 11.2 17.66 11.2M14.5 17.5C14.22 17.74 13.76 18 13.4 18.1C12.28 18.5 11.16 17.94 10.5 17.28C11.69 17 12.4 16.12 12.61 15.23C12.78 14.43 12.46 13.77 12.33 13C12.21 12.26 12.23 11.63 12.5 10.94C12.69 11.32 12.89 11.7 13.13 12C13.9 13 15.11 13.44 15.37 14.8C15.41 14.94 15.43 15.08 15.43 15.23C15.46 16.05 15.1 16.95 14.5 17.5H14.5Z",H5="M13 24C9.74 24 6.81 22 5.6 19L2.57 11.37C2.26 10.58 3 9.79 3.81 10.05L4.6 10.31C5.16 10.5 5.62 10.92 5.84 11.47L7.25 15H8V3.25C8 2.56 8.56 2 9.25 2S10.5 2.56 10.5 3.25V12H11.5V1.25C11.5 .56 12.06 0 12.75 0S14 .56 14 1.25V12H15V2.75C15 2.06 15.56 1.5 16.25 1.5C16.94 1.5 17.5 2.06 17.5 2.75V12H18.5V5.75C18.5 5.06 19.06 4.5 19.75 4.5S21 5.06 21 5.75V16C21 20.42 17.42 24 13 24Z",_5="M11,18H13V16H11V18M12,2A10,10 0 0,0 2,12A10,10 0 0,0 12,22A10,10 0 0,0 22,12A10,10 0 0,0 12,2M12,20C7.59,20 4,16.41 4,12C4,7.59 7.59,4 12,4C16.41,4 20,7.59 20,12C20,16.41 16.41,20 12,20M12,6A4,4 0 0,0 8,10H10A2,2 0 0,1 12,8A2,2 0 0,1 14,10C14,12 11,11.75 11,15H13C13,12.75 16,12.5 16,10A4,4 0 0,0 12,6Z",b1="M4,1C2.89,1 2,1.89 2,3V7C2,8.11 2.89,9 4,9H1V11H13V9H10C11.11,9 12,8.11 12,7V3C12,1.89 11.11,1 10,1H4M4,3H10V7H4V3M14,13C12.89,13 12,13.89 12,15V19C12,20.11 12.89,21 14,21H11V23H23V21H20C21.11,21 22,20.11 22,19V15C22,13.89 21.11,13 20,13H14M3.88,13.46L2.46,14.88L4.59,17L2.46,19.12L3.88,20.54L6,18.41L8.12,20.54L9.54,19.12L7.41,17L9.54,14.88L8.12,13.46L6,15.59L3.88,13.46M14,15H20V19H14V15Z",E5="M2,5.27L3.28,4L20,20.72L18.73,22L13.9,17.17L11.29,19.78C9.34,21.73 6.17,21.73 4.22,19.78C2.27,17.83 2.27,14.66 4.22,12.71L5.71,11.22C5.7,12.04 5.83,12.86 6.11,13.65L5.64,14.12C4.46,15.29 4.46,17.19 5.64,18.36C6.81,19.54 8.71,19.54 9.88,18.36L12.5,15.76L10.88,14.15C10.87,14.39 10.77,14.64 10.59,14.83C10.2,15.22 9.56,15.22 9.17,14.83C8.12,13.77 7.63,12.37 7.72,11L2,5.27M12.71,4.22C14.66,2.27 17.83,2.27 19.78,4.22C21.73,6.17 21.73,9.34 19.78,11.29L18.29,12.78C18.3,11.96 18.17,11.14 17.89,10.36L18.36,9.88C19.54,8.71 19.54,6.81 18.36,5.64C17.19,4.46 15.29,4.46 14.12,5.64L10.79,8.97L9.38,7.55L12.71,4.22M13.41,9.17C13.8,8.78 14.44,8.78 14.83,9.17C16.2,10.54 16.61,12.5 16.06,14.23L14.28,12.46C14.23,11.78 13.94,11.11 13.41,10.59C13,10.2 13,9.56 13.41,9.17Z",N5="M12,17A2,2 0 0,0 14,15C14,13.89 13.1,13 12,13A2,2 0 0,0 10,15A2,2 0 0,0 12,17M18,8A2,2 0 0,1 20,10V20A2,2 0 0,1 18,22H6A2,2 0 0,1 4,20V10C4,8.89 4.9,8 6,8H7V6A5,5 0 0,1 12,1A5,5 0 0,1 17,6V8H18M12,3A3,3 0 0,0 9,6V8H15V6A3,3 0 0,0 12,3Z",W5="M10 13C11.1 13 12 13.89 12 15C12 16.11 11.11 17 10 17S8 16.11 8 15 8.9 13 10 13M18 1C15.24 1 13 3.24 13 6V8H4C2.9 8 2 8.9 2 10V20C2 21.1 2.9 22 4 22H16C17.1 22 18 21.1 18 20V10C18 8.9 17.1 8 16 8H15V6C15 4.34 16.34 3 18 3S21 4.34 21 6V8H23V6C23 3.24 20.76 1 18 1M16 10V20H4V10H16Z",I5="M12,1A5,5 0 0,0 7,6V8H6A2,2 0 0,0 4,10V20A2,2 0 0,0 6,22H18A2,2 0 0,0 20,20V10A2,2 0 0,0 18,8H17V6A5,5 0 0,0 12,1M12,2.9C13.71,2.9 15.1,4.29 15.1,6V8H8.9V6C8.9,4.29 10.29,2.9 12,2.9M12.19,10.5C13.13,10.5 13.88,10.71 14.42,11.12C14.96,11.54 15.23,12.1 15.23,12.8C15.23,13.24 15.08,13.63 14.79,14C14.5,14.36 14.12,14.64 13.66,14.85C13.4,15 13.23,15.15 13.14,15.32C13.05,15.5 13,15.72 13,16H11C11,15.5 11.1,15.16 11.29,14.92C11.5,14.68 11.84,14.4 12.36,14.08C12.62,13.94 12.83,13.76 13,13.54C13.14,13.33 13.22,13.08 13.22,12.8C13.22,12.5 13.13,12.28 12.95,12.11C12.77,11.93 12.5,11.85 12.19,11.85C11.92,11.85 11.7,11.92 11.5,12.06C11.34,12.2 11.24,12.41 11.24,12.69H9.27C9.22,12 9.5,11.4 10.05,11.04C10.59,10.68 11.3,10.5 12.19,10.5M11,17H13V19H11V17Z",U5="M14,19H18V5H14M6,19H10V5H6V19Z",G5="M20.71,7.04C21.1,6.65 21.1,6 20.71,5.63L18.37,3.29C18,2.9 17.35,2.9 16.96,3.29L15.12,5.12L18.87,8.87M3,17.25V21H6.75L17.81,9.93L14.06,6.18L3,17.25Z",k1="M20.84 22.73L15.31 17.2L14.5 18V21H9.5V18L6 14.5V9C6 8.7 6.1 8.41 6.25 8.14L1.11 3L2.39 1.73L22.11 21.46L20.84 22.73M18 14.5V9C18 8 17 7 16 7V3H14V7H10.2L17.85 14.65L18 14.5M10 3H8V4.8L10 6.8V3Z",Q5="M18,18H6V6H18V18Z",z5="M16,18L18.29,15.71L13.41,10.83L9.41,14.83L2,7.41L3.41,6L9.41,12L13.41,8L19.71,14.29L22,12V18H16Z",q5="M22,12L18,8V11H3V13H18V16L22,12Z",j5="M16,6L18.29,8.29L13.41,13.17L9.41,9.17L2,16.59L3.41,18L9.41,12L13.41,16L19.71,9.71L22,12V6H16Z",K5="M1,21H23L12,2",X5="M1 3H23L12 22",J5="M12 22L1 3H23M12 18L19.53 5H4.47",Y5="M12,2L1,21H23M12,6L19.53,19H4.47"});var f2,g2,V5,C3,X1,H3,c,V3,L5,M5=m(()=>{f2=globalThis,g2=f2.ShadowRoot&&(f2.ShadyCSS===void 0||f2.ShadyCSS.nativeShadow)&&"adoptedStyleSheets"in Document.prototype&&"replace"in CSSStyleSheet.prototype,V5=Symbol(),C3=new WeakMap,X1=class{constructor(C,H,V){if(this._$cssResult$=!0,V!==V5)throw Error("CSSResult is not constructable. Use `unsafeCSS` or `css` instead.");this.cssText=C,this.t=H}get styleSheet(){let C=this.o,H=this.t;if(g2&&C===void 0){let V=H!==void 0&&H.length===1;V&&(C=C3.get(H)),C===void 0&&((this.o=C=new CSSStyleSheet).replaceSync(this.cssText),V&&C3.set(H,C))}return C}toString(){return this.cssText}},H3=L=>new X1(typeof L=="string"?L:L+"",void 0,V5),c=(L,...C)=>{let H=L.length===1?L[0]:C.reduce((V,M,e)=>V+(r=>{if(r._$cssResult$===!0)return r.cssText;if(typeof r=="number")return r;throw Error("Value passed to 'css' function must be a 'css' function result: "+r+". Use 'unsafeCSS' to pass non-literal values, but take care to ensure page security.")})(M)+L[e+1],L[0]);return new X1(H,L,V5)},V3=(L,C)=>{if(g2)L.adoptedStyleSheets=C.map(H=>H instanceof CSSStyleSheet?H:H.styleSheet);else for(let H of C){let V=document.createElement("style"),M=f2.litNonce;M!==void 0&&V.setAttribute("nonce",M),V.textContent=H.cssText,L.appendChild(V)}},L5=g2?L=>L:L=>L instanceof CSSStyleSheet?(C=>{let H="";for(let V of C.cssRules)H+=V.cssText;return H3(H)})(L):L});var Y0,C7,H7,V7,L7,M7,O2,L3,e7,r7,J1,Y1,b2,M3,j,C2=m(()=>{M5();M5();({is:Y0,defineProperty:C7,getOwnPropertyDescriptor:H7,getOwnPropertyNames:V7,getOwnPropertySymbols:L7,getPrototypeOf:M7}=Object),O2=globalThis,L3=O2.trustedTypes,e7=L3?L3.emptyScript:"",r7=O2.reactiveElementPolyfillSupport,J1=(L,C)=>L,Y1={toAttribute(L,C){switch(C){case Boolean:L=L?e7:null;break;case Object:case Array:L=L==null?L:JSON.stringify(L)}return L},fromAttribute(L,C){let H=L;switch(C){case Boolean:H=L!==null;break;case Number:H=L===null?null:Number(L);break;case Object:case Array:try{H=JSON.parse(L)}catch{H=null}}return H}},b2=(L,C)=>!Y0(L,C),M3={attribute:!0,type:String,converter:Y1,reflect:!1,useDefault:!1,hasChanged:b2};Symbol.metadata??=Symbol("metadata"),O2.litPropertyMetadata??=new WeakMap;j=class extends HTMLElement{static addInitializer(C){this._$Ei(),(this.l??=[]).push(C)}static get observedAttributes(){return this.finalize(),this._$Eh&&[...this._$Eh.keys()]}static createProperty(C,H=M3){if(H.state&&(H.attribute=!1),this._$Ei(),this.prototype.hasOwnProperty(C)&&((H=Object.create(H)).wrapped=!0),this.elementProperties.set(C,H),!H.noAccessor){let V=Symbol(),M=this.getPropertyDescriptor(C,V,H);M!==void 0&&C7(this.prototype,C,M)}}static getPropertyDescriptor(C,H,V){let{get:M,set:e}=H7(this.prototype,C)??{get(){return this[H]},set(r){this[H]=r}};return{get:M,set(r){let t=M?.call(this);e?.call(this,r),this.requestUpdate(C,t,V)},configurable:!0,enumerable:!0}}static getPropertyOptions(C){return this.elementProperties.get(C)??M3}static _$Ei(){if(this.hasOwnProperty(J1("elementProperties")))return;let C=M7(this);C.finalize(),C.l!==void 0&&(this.l=[...C.l]),this.elementProperties=new Map(C.elementProperties)}static finalize(){if(this.hasOwnProperty(J1("finalized")))return;if(this.finalized=!0,this._$Ei(),this.hasOwnProperty(J1("properties"))){let H=this.properties,V=[...V7(H),...L7(H)];for(let M of V)this.createProperty(M,H[M])}let C=this[Symbol.metadata];if(C!==null){let H=litPropertyMetadata.get(C);if(H!==void 0)for(let[V,M]of H)this.elementProperties.set(V,M)}this._$Eh=new Map;for(let[H,V]of this.elementProperties){let M=this._$Eu(H,V);M!==void 0&&this._$Eh.set(M,H)}this.elementStyles=this.finalizeStyles(this.styles)}static finalizeStyles(C){let H=[];if(Array.isArray(C)){let V=new Set(C.flat(1/0).reverse());for(let M of V)H.unshift(L5(M))}else C!==void 0&&H.push(L5(C));return H}static _$Eu(C,H){let V=H.attribute;return V===!1?void 0:typeof V=="string"?V:typeof C=="string"?C.toLowerCase():void 0}constructor(){super(),this._$Ep=void 0,this.isUpdatePending=!1,this.hasUpdated=!1,this._$Em=null,this._$Ev()}_$Ev(){this._$ES=new Promise(C=>this.enableUpdating=C),this._$AL=new Map,this._$E_(),this.requestUpdate(),this.constructor.l?.forEach(C=>C(this))}addController(C){(this._$EO??=new Set).add(C),this.renderRoot!==void 0&&this.isConnected&&C.hostConnected?.()}removeController(C){this._$EO?.delete(C)}_$E_(){let C=new Map,H=this.constructor.elementProperties;for(let V of H.keys())this.hasOwnProperty(V)&&(C.set(V,this[V]),delete this[V]);C.size>0&&(this._$Ep=C)}createRenderRoot(){let C=this.shadowRoot??this.attachShadow(this.constructor.shadowRootOptions);return V3(C,this.constructor.elementStyles),C}connectedCallback(){this.renderRoot??=this.createRenderRoot(),this.enableUpdating(!0),this._$EO?.forEach(C=>C.hostConnected?.())}enableUpdating(C){}disconnectedCallback(){this._$EO?.forEach(C=>C.hostDisconnected?.())}attributeChangedCallback(C,H,V){this._$AK(C,V)}_$ET(C,H){let V=this.constructor.elementProperties.get(C),M=this.constructor._$Eu(C,V);if(M!==void 0&&V.reflect===!0){let e=(V.converter?.toAttribute!==void 0?V.converter:Y1).toAttribute(H,V.type);this._$Em=C,e==null?this.removeAttribute(M):this.setAttribute(M,e),this._$Em=null}}_$AK(C,H){let V=this.constructor,M=V._$Eh.get(C);if(M!==void 0&&this._$Em!==M){let e=V.getPropertyOptions(M),r=typeof e.converter=="function"?{fromAttribute:e.converter}:e.converter?.fromAttribute!==void 0?e.converter:Y1;this._$Em=M;let t=r.fromAttribute(H,e.type);this[M]=t??this._$Ej?.get(M)??t,this._$Em=null}}requestUpdate(C,H,V,M=!1,e){if(C!==void 0){let r=this.constructor;if(M===!1&&(e=this[C]),V??=r.getPropertyOptions(C),!((V.hasChanged??b2)(e,H)||V.useDefault&&V.reflect&&e===this._$Ej?.get(C)&&!this.hasAttribute(r._$Eu(C,V))))return;this.C(C,H,V)}this.isUpdatePending===!1&&(this._$ES=this._$EP())}C(C,H,{useDefault:V,reflect:M,wrapped:e},r){V&&!(this._$Ej??=new Map).has(C)&&(this._$Ej.set(C,r??H??this[C]),e!==!0||r!==void 0)||(this._$AL.has(C)||(this.hasUpdated||V||(H=void 0),this._$AL.set(C,H)),M===!0&&this._$Em!==C&&(this._$Eq??=new Set).add(C))}async _$EP(){this.isUpdatePending=!0;try{await this._$ES}catch(H){Promise.reject(H)}let C=this.scheduleUpdate();return C!=null&&await C,!this.isUpdatePending}scheduleUpdate(){return this.performUpdate()}performUpdate(){if(!this.isUpdatePending)return;if(!this.hasUpdated){if(this.renderRoot??=this.createRenderRoot(),this._$Ep){for(let[M,e]of this._$Ep)this[M]=e;this._$Ep=void 0}let V=this.constructor.elementProperties;if(V.size>0)for(let[M,e]of V){let{wrapped:r}=e,t=this[M];r!==!0||this._$AL.has(M)||t===void 0||this.C(M,void 0,e,t)}}let C=!1,H=this._$AL;try{C=this.shouldUpdate(H),C?(this.willUpdate(H),this._$EO?.forEach(V=>V.hostUpdate?.()),this.update(H)):this._$EM()}catch(V){throw C=!1,this._$EM(),V}C&&this._$AE(H)}willUpdate(C){}_$AE(C){this._$EO?.forEach(H=>H.hostUpdated?.()),this.hasUpdated||(this.hasUpdated=!0,this.firstUpdated(C)),this.updated(C)}_$EM(){this._$AL=new Map,this.isUpdatePending=!1}get updateComplete(){return this.getUpdateComplete()}getUpdateComplete(){return this._$ES}shouldUpdate(C){return!0}update(C){this._$Eq&&=this._$Eq.forEach(H=>this._$ET(H,this[H])),this._$EM()}updated(C){}firstUpdated(C){}};j.elementStyles=[],j.shadowRootOptions={mode:"open"},j[J1("elementProperties")]=new Map,j[J1("finalized")]=new Map,r7?.({ReactiveElement:j}),(O2.reactiveElementVersions??=[]).push("2.1.2")});function p3(L,C){if(!o5(L)||!L.hasOwnProperty("raw"))throw Error("invalid template strings array");return r3!==void 0?r3.createHTML(C):C}function Z1(L,C,H=L,V){if(C===T)return C;let M=V!==void 0?H._$Co?.[V]:H._$Cl,e=L2(C)?void 0:C._$litDirective$;return M?.constructor!==e&&(M?._$AO?.(!1),e===void 0?M=void 0:(M=new e(L),M._$AT(L,H,V)),V!==void 0?(H._$Co??=[])[V]=M:H._$Cl=M),M!==void 0&&(C=Z1(L,M._$AS(L,C.values),M,V)),C}var r5,e3,k2,r3,t5,K,i5,t7,s1,V2,L2,o5,d3,e5,H2,t3,i3,v1,o3,a3,n3,a5,a,O,i4,T,n,A3,x1,m3,M2,y2,y1,u1,w2,P2,B2,T2,l3,i7,v3,M1=m(()=>{r5=globalThis,e3=L=>L,k2=r5.trustedTypes,r3=k2?k2.createPolicy("lit-html",{createHTML:L=>L}):void 0,t5="$lit$",K=`lit$${Math.random().toFixed(9).slice(2)}$`,i5="?"+K,t7=`<${i5}>`,s1=document,V2=()=>s1.createComment(""),L2=L=>L===null||typeof L!="object"&&typeof L!="function",o5=Array.isArray,d3=L=>o5(L)||typeof L?.[Symbol.iterator]=="function",e5=`[ 	
\f\r]`,H2=/<(?:(!--|\/[^a-zA-Z])|(\/?[a-zA-Z][^>\s]*)|(\/?$))/g,t3=/-->/g,i3=/>/g,v1=RegExp(`>|${e5}(?:([^\\s"'>=/]+)(${e5}*=${e5}*(?:[^ 	
\f\r"'\`<>=]|("|')|))|$)`,"g"),o3=/'/g,a3=/"/g,n3=/^(?:script|style|textarea|title)$/i,a5=L=>(C,...H)=>({_$litType$:L,strings:C,values:H}),a=a5(1),O=a5(2),i4=a5(3),T=Symbol.for("lit-noChange"),n=Symbol.for("lit-nothing"),A3=new WeakMap,x1=s1.createTreeWalker(s1,129);m3=(L,C)=>{let H=L.length-1,V=[],M,e=C===2?"<svg>":C===3?"<math>":"",r=H2;for(let t=0;t<H;t++){let i=L[t],o,d,A=-1,p=0;for(;p<i.length&&(r.lastIndex=p,d=r.exec(i),d!==null);)p=r.lastIndex,r===H2?d[1]==="!--"?r=t3:d[1]!==void 0?r=i3:d[2]!==void 0?(n3.test(d[2])&&(M=RegExp("</"+d[2],"g")),r=v1):d[3]!==void 0&&(r=v1):r===v1?d[0]===">"?(r=M??H2,A=-1):d[1]===void 0?A=-2:(A=r.lastIndex-d[2].length,o=d[1],r=d[3]===void 0?v1:d[3]==='"'?a3:o3):r===a3||r===o3?r=v1:r===t3||r===i3?r=H2:(r=v1,M=void 0);let v=r===v1&&L[t+1].startsWith("/>")?" ":"";e+=r===H2?i+t7:A>=0?(V.push(o),i.slice(0,A)+t5+i.slice(A)+K+v):i+K+(A===-2?t:v)}return[p3(L,e+(L[H]||"<?>")+(C===2?"</svg>":C===3?"</math>":"")),V]},M2=class L{constructor({strings:C,_$litType$:H},V){let M;this.parts=[];let e=0,r=0,t=C.length-1,i=this.parts,[o,d]=m3(C,H);if(this.el=L.createElement(o,V),x1.currentNode=this.el.content,H===2||H===3){let A=this.el.content.firstChild;A.replaceWith(...A.childNodes)}for(;(M=x1.nextNode())!==null&&i.length<t;){if(M.nodeType===1){if(M.hasAttributes())for(let A of M.getAttributeNames())if(A.endsWith(t5)){let p=d[r++],v=M.getAttribute(A).split(K),u=/([.?@])?(.*)/.exec(p);i.push({type:1,index:e,name:u[2],strings:v,ctor:u[1]==="."?w2:u[1]==="?"?P2:u[1]==="@"?B2:u1}),M.removeAttribute(A)}else A.startsWith(K)&&(i.push({type:6,index:e}),M.removeAttribute(A));if(n3.test(M.tagName)){let A=M.textContent.split(K),p=A.length-1;if(p>0){M.textContent=k2?k2.emptyScript:"";for(let v=0;v<p;v++)M.append(A[v],V2()),x1.nextNode(),i.push({type:2,index:++e});M.append(A[p],V2())}}}else if(M.nodeType===8)if(M.data===i5)i.push({type:2,index:e});else{let A=-1;for(;(A=M.data.indexOf(K,A+1))!==-1;)i.push({type:7,index:e}),A+=K.length-1}e++}}static createElement(C,H){let V=s1.createElement("template");return V.innerHTML=C,V}};y2=class{constructor(C,H){this._$AV=[],this._$AN=void 0,this._$AD=C,this._$AM=H}get parentNode(){return this._$AM.parentNode}get _$AU(){return this._$AM._$AU}u(C){let{el:{content:H},parts:V}=this._$AD,M=(C?.creationScope??s1).importNode(H,!0);x1.currentNode=M;let e=x1.nextNode(),r=0,t=0,i=V[0];for(;i!==void 0;){if(r===i.index){let o;i.type===2?o=new y1(e,e.nextSibling,this,C):i.type===1?o=new i.ctor(e,i.name,i.strings,this,C):i.type===6&&(o=new T2(e,this,C)),this._$AV.push(o),i=V[++t]}r!==i?.index&&(e=x1.nextNode(),r++)}return x1.currentNode=s1,M}p(C){let H=0;for(let V of this._$AV)V!==void 0&&(V.strings!==void 0?(V._$AI(C,V,H),H+=V.strings.length-2):V._$AI(C[H])),H++}},y1=class L{get _$AU(){return this._$AM?._$AU??this._$Cv}constructor(C,H,V,M){this.type=2,this._$AH=n,this._$AN=void 0,this._$AA=C,this._$AB=H,this._$AM=V,this.options=M,this._$Cv=M?.isConnected??!0}get parentNode(){let C=this._$AA.parentNode,H=this._$AM;return H!==void 0&&C?.nodeType===11&&(C=H.parentNode),C}get startNode(){return this._$AA}get endNode(){return this._$AB}_$AI(C,H=this){C=Z1(this,C,H),L2(C)?C===n||C==null||C===""?(this._$AH!==n&&this._$AR(),this._$AH=n):C!==this._$AH&&C!==T&&this._(C):C._$litType$!==void 0?this.$(C):C.nodeType!==void 0?this.T(C):d3(C)?this.k(C):this._(C)}O(C){return this._$AA.parentNode.insertBefore(C,this._$AB)}T(C){this._$AH!==C&&(this._$AR(),this._$AH=this.O(C))}_(C){this._$AH!==n&&L2(this._$AH)?this._$AA.nextSibling.data=C:this.T(s1.createTextNode(C)),this._$AH=C}$(C){let{values:H,_$litType$:V}=C,M=typeof V=="number"?this._$AC(C):(V.el===void 0&&(V.el=M2.createElement(p3(V.h,V.h[0]),this.options)),V);if(this._$AH?._$AD===M)this._$AH.p(H);else{let e=new y2(M,this),r=e.u(this.options);e.p(H),this.T(r),this._$AH=e}}_$AC(C){let H=A3.get(C.strings);return H===void 0&&A3.set(C.strings,H=new M2(C)),H}k(C){o5(this._$AH)||(this._$AH=[],this._$AR());let H=this._$AH,V,M=0;for(let e of C)M===H.length?H.push(V=new L(this.O(V2()),this.O(V2()),this,this.options)):V=H[M],V._$AI(e),M++;M<H.length&&(this._$AR(V&&V._$AB.nextSibling,M),H.length=M)}_$AR(C=this._$AA.nextSibling,H){for(this._$AP?.(!1,!0,H);C!==this._$AB;){let V=e3(C).nextSibling;e3(C).remove(),C=V}}setConnected(C){this._$AM===void 0&&(this._$Cv=C,this._$AP?.(C))}},u1=class{get tagName(){return this.element.tagName}get _$AU(){return this._$AM._$AU}constructor(C,H,V,M,e){this.type=1,this._$AH=n,this._$AN=void 0,this.element=C,this.name=H,this._$AM=M,this.options=e,V.length>2||V[0]!==""||V[1]!==""?(this._$AH=Array(V.length-1).fill(new String),this.strings=V):this._$AH=n}_$AI(C,H=this,V,M){let e=this.strings,r=!1;if(e===void 0)C=Z1(this,C,H,0),r=!L2(C)||C!==this._$AH&&C!==T,r&&(this._$AH=C);else{let t=C,i,o;for(C=e[0],i=0;i<e.length-1;i++)o=Z1(this,t[V+i],H,i),o===T&&(o=this._$AH[i]),r||=!L2(o)||o!==this._$AH[i],o===n?C=n:C!==n&&(C+=(o??"")+e[i+1]),this._$AH[i]=o}r&&!M&&this.j(C)}j(C){C===n?this.element.removeAttribute(this.name):this.element.setAttribute(this.name,C??"")}},w2=class extends u1{constructor(){super(...arguments),this.type=3}j(C){this.element[this.name]=C===n?void 0:C}},P2=class extends u1{constructor(){super(...arguments),this.type=4}j(C){this.element.toggleAttribute(this.name,!!C&&C!==n)}},B2=class extends u1{constructor(C,H,V,M,e){super(C,H,V,M,e),this.type=5}_$AI(C,H=this){if((C=Z1(this,C,H,0)??n)===T)return;let V=this._$AH,M=C===n&&V!==n||C.capture!==V.capture||C.once!==V.once||C.passive!==V.passive,e=C!==n&&(V===n||M);M&&this.element.removeEventListener(this.name,this,V),e&&this.element.addEventListener(this.name,this,C),this._$AH=C}handleEvent(C){typeof this._$AH=="function"?this._$AH.call(this.options?.host??this.element,C):this._$AH.handleEvent(C)}},T2=class{constructor(C,H,V){this.element=C,this.type=6,this._$AN=void 0,this._$AM=H,this.options=V}get _$AU(){return this._$AM._$AU}_$AI(C){Z1(this,C)}},l3={M:t5,P:K,A:i5,C:1,L:m3,R:y2,D:d3,V:Z1,I:y1,H:u1,N:P2,U:B2,B:w2,F:T2},i7=r5.litHtmlPolyfillSupport;i7?.(M2,y1),(r5.litHtmlVersions??=[]).push("3.3.3");v3=(L,C,H)=>{let V=H?.renderBefore??C,M=V._$litPart$;if(M===void 0){let e=H?.renderBefore??null;V._$litPart$=M=new y1(C.insertBefore(V2(),e),e,void 0,H??{})}return M._$AI(L),M}});var A5,F,o7,x3=m(()=>{C2();C2();M1();M1();A5=globalThis,F=class extends j{constructor(){super(...arguments),this.renderOptions={host:this},this._$Do=void 0}createRenderRoot(){let C=super.createRenderRoot();return this.renderOptions.renderBefore??=C.firstChild,C}update(C){let H=this.render();this.hasUpdated||(this.renderOptions.isConnected=this.isConnected),super.update(C),this._$Do=v3(H,this.renderRoot,this.renderOptions)}connectedCallback(){super.connectedCallback(),this._$Do?.setConnected(!0)}disconnectedCallback(){super.disconnectedCallback(),this._$Do?.setConnected(!1)}render(){return T}};F._$litElement$=!0,F.finalized=!0,A5.litElementHydrateSupport?.({LitElement:F});o7=A5.litElementPolyfillSupport;o7?.({LitElement:F});(A5.litElementVersions??=[]).push("4.2.2")});var s3=m(()=>{});var k=m(()=>{C2();M1();x3();s3()});var Z3=m(()=>{});function w(L){return(C,H)=>typeof H=="object"?A7(L,C,H):((V,M,e)=>{let r=M.hasOwnProperty(e);return M.constructor.createProperty(e,V),r?Object.getOwnPropertyDescriptor(M,e):void 0})(L,C,H)}var a7,A7,d5=m(()=>{C2();a7={attribute:!0,type:String,converter:Y1,reflect:!1,hasChanged:b2},A7=(L=a7,C,H)=>{let{kind:V,metadata:M}=H,e=globalThis.litPropertyMetadata.get(M);if(e===void 0&&globalThis.litPropertyMetadata.set(M,e=new Map),V==="setter"&&((L=Object.create(L)).wrapped=!0),e.set(H.name,L),V==="accessor"){let{name:r}=H;return{set(t){let i=C.get.call(this);C.set.call(this,t),this.requestUpdate(r,i,L,!0,t)},init(t){return t!==void 0&&this.C(r,void 0,L,t),t}}}if(V==="setter"){let{name:r}=H;return function(t){let i=this[r];C.call(this,t),this.requestUpdate(r,i,L,!0,t)}}throw Error("Unsupported decorator location: "+V)}});function h(L){return w({...L,state:!0,attribute:!1})}var u3=m(()=>{d5();});var c3=m(()=>{});var w1=m(()=>{});var S3=m(()=>{w1();});var h3=m(()=>{w1();});var f3=m(()=>{w1();});var g3=m(()=>{w1();});var O3=m(()=>{w1();});var G=m(()=>{Z3();d5();u3();c3();S3();h3();f3();g3();O3()});function s(L){return a`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${L} /></svg>`}var Q=m(()=>{"use strict";k()});function b3(L,C){L.dispatchEvent(new CustomEvent("hass-more-info",{detail:{entityId:C},bubbles:!0,composed:!0}))}function F2(L){let C=window.location.pathname.split("/")[1];window.history.pushState(null,"",`/${C}/${L}`),window.dispatchEvent(new CustomEvent("location-changed",{detail:{}}))}var n5=m(()=>{"use strict"});function c1(L){return L.points.length+L.parts.length>0}function x(L,C){let H=L.state[C];return typeof H=="number"?H:null}function g(L,C){return L.points.find(H=>H.key===C)}function k3(L){return L.points.filter(C=>C.alarm&&L.state[C.key]===!0)}function B({points:L,state:C}){return L.every(({key:H,alarm:V,local:M})=>V||M||C[H]===null)}function y3(L){return[L,...L.parts].map(C=>C.state.time).filter(C=>typeof C=="string").sort().at(-1)}var b=m(()=>{"use strict"});function D(L){let C=S1(L),H=L.parts.filter(({id:M})=>M.startsWith("silo_")).map(M=>{let e=String(L.layout[`${M.id}_cables`]).split(","),r=C.cables.filter(({index:t})=>e.includes(String(t)));return{...C,owner:M,cables:r}});if(H.length===0)return[C];let V=C.cables.filter(M=>!H.some(({cables:e})=>e.includes(M)));return V.length?[...H,{...C,cables:V,isRest:!0}]:H}function S1(L){let C=L.parts.filter(({id:H})=>H.startsWith("cable_"));return{unit:L,owner:L,cables:C,isRest:!1}}function h1({owner:L,isRest:C}){return`silo-${L.slug}${C?"-other":""}`}function X({unit:L,cables:C}){return C.map(H=>{let V=w3.get(H.state)??p7(H,L.layout);return w3.set(H.state,V),V})}function J(L,C){let H=L.filter(M=>M[C]!==null),V=Math.max(...H.map(M=>Number(M[C])));return H.find(M=>M[C]===V)}function r1(L,C){return L.cables.length===0?x(L.owner,z[C].reading):J(X(L).flat(),C)?.[C]??null}function P1(L){return e1.flatMap(C=>{let H=L.owner!==L.unit&&p5(L.owner,C);if(!H&&!n7(L,C))return[];let V=H?L.owner:L.unit,M=m5(r1(L,C),V,C)||P3(L,V,C);return{measure:C,owner:V,held:!M&&B3(L,C)}})}function n7(L,C){let{unit:H}=L;if(!p5(H,C))return!1;let V=[e=>m5(r1(e,C),H,C)||P3(e,H,C),e=>e.owner!==H&&p5(e.owner,C),e=>e.cables.some(B),e=>B3(e,C),()=>!0],M=[L,...D(H)];return V.find(e=>M.some(e))?.(L)??!0}function p5(L,C){return L.state[z[C].alarm]===!0}function P3(L,C,H){let{reading:V,cable:M}=z[H];return(C!==L.unit||L.cables.some(({index:r})=>r===C.state[M]))&&m5(x(C,V),C,H)}function m5(L,C,H){let V=x(C,z[H].limit);return L!==null&&V!==null&&L>=V-d7[H]}function B3(L,C){let H=X(L).flat();return H.length===0||H.some(V=>V[C]===null)}function p7(L,C){let H=L.points.filter(({label:V})=>V==="temperature_n").length;return Array.from({length:H},(V,M)=>{let e=C.first_sensor==="bottom"?H-M:M+1;return{cable:L,number:e,depth:M*(C.sensor_spacing??1),temperature:x(L,`temperature_${e}`),rise:x(L,`rise_${e}`),failed:L.state[`temperature_${e}`]===null}})}var e1,z,d7,w3,t1=m(()=>{"use strict";b();e1=["temperature","rise"],z={temperature:{reading:"maximum",cable:"maximum_cable",limit:"temperature_limit",alarm:"limit_alarm"},rise:{reading:"rise",cable:"rise_cable",limit:"rise_limit",alarm:"rise_alarm"}},d7={temperature:1,rise:.4};w3=new WeakMap});function f1(L){return[1,2,3,4].map(C=>({number:C,level:x(L,`setpoint_${C}`),enabled:L.state[`setpoint_${C}_enabled`]===!0,rising:l7[String(L.state[`setpoint_${C}_direction`])]??null,tripped:L.state[`alarm_${C}`]===!0}))}function e2(L){let C=f1(L).map(({enabled:V,level:M})=>V&&M||0),H=Math.max(x(L,"level")??0,...C);return x(L,"full_level")||Math.floor(H/1e3+1.2)*1e3}function l5(L){let C=x(L,"rate");if(C!==null)return Math.abs(C)<m7?"steady":C>0?"filling":"draining"}var m7,l7,r2=m(()=>{"use strict";b();m7=5,l7={rising:!0,falling:!1}});function T3(L,C){return L.isRussian?C.split("; ").map(s7).join("; "):C}function s7(L){let[,C="",H=""]=/^(.*: )?(.*)$/s.exec(L)??[],V=r=>x7.get(r)??r.replace(/^Temperature (\d+)$/,"датчик $1"),M=r=>r.split(", ").map(V).join(", "),e=v7.get(H)??H.replace(/^no reading from (\d+) sensors$/,"датчиков без показаний — $1").replace(/^no reading of (.*)/,(r,t)=>`нет показаний (${M(t)})`).replace(/^cannot read (.*)/,(r,t)=>`не удаётся прочитать ${V(t)}`).replace(/^both limit switches of (.*) are on$/,"замкнуты оба концевых выключателя ($1)").replace(/^and (\d+) more$/,"и ещё $1");return C.replace(/^Cable (\d+):/,"Подвеска $1:")+e}var v7,x7,R3=m(()=>{"use strict";v7=new Map([["missing","нет связи"],["gives no temperatures","не выдаёт температуры"],["a data line is shorted","замыкание на линии данных"],["a power line is shorted","замыкание на линии питания"],["no cable is connected","нет подключённых термоподвесок"],["the cable is not connected","термоподвеска не подключена"],["the cables have changed","изменилась конфигурация подключения на входах"],["a passport has a wrong checksum","ошибка контрольной суммы паспортов датчиков"],["the passports have changed","несоответствие паспортов термоподвесок"],["the number of sensors has changed","несоответствие числа датчиков"],["a sensor's memory is damaged","нарушено EEPROM датчика"],["an error that the manual does not list","ошибка, которой нет в руководстве"],["no link to the meter","нет связи с расходомером"],["the archiver reports a memory error","ошибка памяти архиватора"],["none of its limit switches is on","не замкнут ни один концевой выключатель"]]),x7=new Map([["Level","уровень"],["Volume","объём"],["Temperature","температура"],["Position","положение"],["the position","положение"],["the temperatures","температуры"],["the settings","настройки"],["the parameters","параметры"],["the tank tables","тарировочные таблицы"],["the clock","часы"],["the journal","журнал"],["the archives","архивы"],["the identity","сведения о приборе"],["the status","состояние"],["the gauges' set-up","настройки уровнемеров"],["the description","описание"],["the levels","уровни"],["the setpoints","уставки"],["the mean temperatures","средние температуры"],["the unit names","единицы измерения"],["the flow","расход"],["the volume","объём"],["the older events","прежние события"],["the modem string","строку модема"],["the limits","пределы"],["the error code","код ошибки"],["the list of cables","список термоподвесок"],["the shorted data lines","признаки замыкания линий данных"],["the shorted power lines","признаки замыкания линий питания"],["the changed passports","признаки несоответствия паспортов"],["the inputs","входы"],["the inputs and outputs","входы и выходы"]])});var Z7,u7,R,B1=m(()=>{"use strict";b();Z7=[{mm:[1],cm:[10],m:[1e3],in:[25.4],ft:[304.8],yd:[914.4]},{"°C":[1],"°F":[5/9,32],K:[1,273.15]},{L:[1],"m³":[1e3],gal:[3.785411784],"ft³":[28.316846592]}],u7={mm:"in",m:"ft",L:"gal","m³":"ft³"},R=class L{constructor(C,H,V=1,M=0){this.symbol=C;this.decimals=H;this.factor=V;this.zero=M}static chosen(C,H,V,M){let e=C.config.unit_system,r=H==="°C"?e.temperature:e.length==="mi"?u7[H]:H,t=C.states[M??""]?.attributes.unit_of_measurement??r??"",i=Z7.find(p=>Object.hasOwn(p,H)),[o,d]=[i?.[H],i?.[t]];if(!o||!d)return new L(H,V);let A=o[0]/d[0];return new L(t,Math.max(0,V-Math.round(Math.log10(A))),A,d[1])}static of(C,H,V,M){let e=g(H,V);return L.chosen(C,e?.unit??"",M??e?.precision??0,e?.entity_id)}get difference(){return new L(this.symbol,this.decimals,this.factor)}fromNative(C){return C*this.factor+this.zero}toNative(C){return(C-this.zero)/this.factor}}});function i1({owner:L,isRest:C},H){return C?H.text("silo.rest",{unit:L.name}):L.name}function T1({cable:L,number:C},H){return H.text("silo.place",{cable:L.index??L.name,sensor:C})}function D2(L,C,H){return P1(L).map(V=>({what:D3(V,C),detail:V.held?C.text("alarms.held"):c7(L,V,C,H),held:V.held,entityId:g(V.owner,z[V.measure].alarm)?.entity_id,view:`${h1(L)}?show=${V.measure}`}))}function t2({unit:L,cables:C},H){let V=C.filter(B).map(({index:r})=>r);if(V.length===0)return;let M=L.listening?"unheard":"lost",e=V.length===1?"one":"several";return H.text(`silo.${M}.${e}`,{cables:V.join(", ")})}function F3(L,C){let{unit:H}=L,{status:V}=H;if(V==="disabled")return{kind:"disabled",what:C.text("status.disabled"),urgency:-1};let M=V==="live"||V==="updating"?void 0:C.text(`status.${V}`),[e]=P1(L),r=t2(L,C);if(e){let o=D3(e,C);return{kind:"alarm",what:[e.held?C.text("alarms.held_name",{what:o}):o,M??r].filter(Boolean).join(". "),urgency:e.measure==="temperature"?5:4}}if(M)return{kind:"outage",what:M,urgency:3};if(r)return{kind:"fault",what:r,urgency:2};if(r1(L,"temperature")===null)return{kind:"fault",what:C.text("no_readings"),urgency:2};if(H.state.fault_alarm!==!0)return;let t=o=>X(o).flat().filter(d=>d.failed).length,i=t(L);if(i)return{kind:"fault",what:C.text("silo.failed_count",{count:i}),urgency:1};if(!t(S1(H)))return{kind:"fault",what:C.text("alarm.fault_alarm"),urgency:1}}function D3({measure:L},C){return C.word("alarm",z[L].alarm)}function c7(L,{measure:C,owner:H},V,M){let e=R.of(M,L.owner,"maximum",1),r=C==="rise",t=p=>V.quantity(p,r?e.difference:e,r),i=t(r1(L,C)),o=J(X(L).flat(),C),d=t(x(H,z[C].limit));return[r?V.text("silo.in_a_day",{rise:i}):i,o&&T1(o,V),H!==L.owner&&V.text("silo.unit_limit",{limit:d})].filter(Boolean).join(" · ")}var R1=m(()=>{"use strict";b();t1();B1()});function $3(L,C,H){return L.model==="ukt12"?D(L).flatMap(V=>{let M=i1(V,C),e=V.owner===L?M:`${L.name} · ${M}`;return D2(V,C,H).map(r=>({...r,place:e}))}):[L,...L.parts].flatMap(V=>i2(L,V,C,H).map(M=>({...M,place:_2(L,V,C)})))}function i2(L,C,H,V){if(L.model==="buk01"&&C!==L)return h7(C,H,V);let M=k3(C).filter(({key:o})=>o!=="fault_alarm").map(o=>({...f7(C,o,H),entityId:o.entity_id})),{diagnosis:e="ok",detail:r}=L.model==="bridge"?C.state:{};if(e==="ok"||e===null)return M;let t=H.word("line.diagnosis",String(e)),i=g(C,"diagnosis")?.entity_id;return[{what:t,detail:String(r??""),entityId:i},...M]}function $2(L,C){if(L.state.fault_alarm===!0)return{what:C.text("alarm.fault_alarm"),detail:T3(C,String(L.state.faults??"")),entityId:g(L,"fault_alarm")?.entity_id}}function _3(L,C,H){let{status:V}=C.state;return B(C)?H.text(L.listening?"tank.unheard":"tank.lost"):V&&V!=="ok"?H.word("tank.status",String(V)):void 0}function E3(L,C){if(L.status==="disabled")return[L.name];let H=L.model==="ukt12"&&t2(S1(L),C),V=[L,...L.parts].flatMap(M=>{let r=M.points.filter(({alarm:i,key:o})=>i&&(M.state[o]??null)===null).map(i=>i.label==="alarm_n"?C.text("tank.level"):N3(i,C)),t=[...new Set(r)].join(", ");return t?[`${_2(L,M,C)}: ${t}`]:[]});return H?[...V,`${L.name}: ${H}`]:V}function _2(L,C,H){return C===L?L.name:L.model==="bridge"?H.text("line",{line:C.id.replace("line_","")}):`${L.name} · ${C.name}`}function h7(L,C,H){let V=x(L,"level"),M=r=>C.quantity(r,R.of(H,L,"level")),e=f1(L).filter(r=>r.tripped);return[!0,!1,null].flatMap(r=>{let t=e.filter(d=>d.rising===r);if(!t[0])return[];let i=t.map(({number:d,level:A})=>{let p=C.text("tank.setpoint",{number:d});return A===null?p:`${p}: ${M(A)}`}),o=r?"alarm.high_level":"alarm.low_level";return{what:C.text(r===null?"alarm.level":o),detail:[V===null?C.text("alarms.held"):M(V),...i].join(" · "),held:V===null,entityId:g(L,`alarm_${t[0].number}`)?.entity_id}})}function f7(L,C,H){let V=N3(C,H),M=C.label==="custom",e=M?C.key.replace(/_alarm$/,""):S7[C.key];return e&&L.state[e]===null?{what:V,detail:H.text("alarms.held"),held:!0}:M?{what:V}:e==="position"?{what:V,detail:`${H.text("tap.position")} ${L.state.position}`}:C.key==="storage_alarm"?{what:V,detail:String(L.state.storage_fault??"")}:{what:V}}function N3({key:L,label:C,name:H},V){return C==="custom"?H:V.word("alarm",L,H)}var S7,o2=m(()=>{"use strict";b();t1();r2();R3();R1();B1();S7={below_limit:"position",above_limit:"position",leak_alarm:"flow",clock_alarm:"clock_drift"}});async function F1(L,C,H,V={}){try{await L.callWS(I3(C,H,V));return}catch(M){return g7(L,M)}}async function W3(L,C,H,V){let M={...I3(C,H,V),return_response:!0};return(await L.callWS(M)).response}function I3(L,C,H){let[V,M]=L.split(".");return{type:"call_service",domain:V,service:M,target:C,service_data:H}}async function g7(L,C){let{translation_domain:H,translation_key:V}=C,M=H?await L.loadBackendTranslation("exceptions",H).catch(()=>{}):void 0,e=`component.${H}.exceptions.${V}.message`;return M?.(e,C.translation_placeholders)||C.message||L.localize("ui.notification_toast.connection_lost")}var a2=m(()=>{"use strict"});function N2(L){return L.callWS({type:"rs485_bridge/devices"})}var E2,W2=m(()=>{"use strict";E2=class{constructor(C,H={}){this.host=C;this.listener=H;this.unloadedBridges=0;this.subscribe=()=>{if(this.subscription||!this.connection?.connected)return;let C=this.connection.subscribeMessage(H=>this.subscription===C&&this.receive(H),{type:"rs485_bridge/subscribe",device_id:this.deviceId},{resubscribe:!1}).catch(()=>{this.subscription===C&&(this.subscription=void 0,this.retry=window.setTimeout(this.subscribe,2e3))});this.subscription=C};this.lost=()=>this.pause("disconnected");C.addController(this)}follow(C,H){this.host.isConnected&&(C===this.connection&&H===this.deviceId||(this.hostDisconnected(),H!==this.deviceId&&(this.devices=void 0),this.connection=C,this.deviceId=H,C.addEventListener("ready",this.subscribe),C.addEventListener("disconnected",this.lost),C.connected||this.lost(),this.subscribe()))}hostConnected(){this.host.requestUpdate()}hostDisconnected(){this.connection?.removeEventListener("ready",this.subscribe),this.connection?.removeEventListener("disconnected",this.lost),this.subscription?.then(C=>C?.()).catch(()=>{}),this.connection=void 0,this.pause("updating")}pause(C){window.clearTimeout(this.retry),this.subscription=void 0,this.mark(C)}mark(C){for(let H of this.devices??[])H.status=C;this.host.requestUpdate()}receive(C){if(this.host.requestUpdate(),"devices"in C){this.unloadedBridges=C.unloaded,C.devices.length===0&&this.devices?.length?this.mark("unloaded"):(this.devices=C.devices,this.listener.resumed?.());return}let H=this.devices?.find(({uid:V})=>V===C.uid);if(H)if("status"in C)H.status=C.status,H.status==="live"&&this.listener.resumed?.();else if("event"in C)this.listener.event?.(C.event);else{let V=C.part?H.parts.find(({id:M})=>M===C.part):H;V&&(V.state=C.state)}}}});var v5,U3=m(()=>{"use strict";v5={alarm:"Alarm",cancel:"Cancel",confirm:"Confirm",save:"Save",saving:"Saving…",waiting:"Waiting for the integration…",choose_device:"Choose a device for this card.",no_device:"This device is missing, or you may not see it.",no_devices:"No devices yet. Start the bridge and add the RS-485 Bridge integration.",last_reading:"Last reading: {time}",in_alarm:"In alarm: {count}",no_readings:"No readings",listening:"The bridge only listens on this line","listening.settings":"The device's own settings cannot be changed from here.","status.disabled":"Switched off in the bridge's configuration","status.offline":"The device does not answer","status.bridge_offline":"The bridge is offline","status.stale":"The readings are out of date","status.updating":"Updating…","status.disconnected":"No connection to Home Assistant","status.unloaded":"The integration no longer has this device","unit.mm":"mm","unit.cm":"cm","unit.m":"m","unit.L":"L","unit.m³":"m³","duration.seconds":"{seconds} s","duration.minutes":"{minutes} min","duration.hours":"{hours} h {minutes} min","duration.days":"{days} days","alarms.title":"Active alarms","alarms.none":"No active alarms","alarms.all_answer":"Every device answers.","alarms.last_known":"Active at the last reading","alarms.none_known":"No active alarms, but some cannot be checked","alarms.withheld":"some parts are disabled, or you may not see them","alarms.unloaded":"A bridge is not loaded in Home Assistant","alarms.unseen":"Its alarms cannot be seen","alarms.held":"Held: what raised it gives no reading","alarms.held_name":"{what} (held)","accept.offer":"Accept…","accept.question":"Accept this as normal for {device}?","accept.consequence":"Held alarms will end, and lost cables and tanks will be removed. Check them on site first.","alarm.fault_alarm":"Fault","alarm.storage_alarm":"The bridge cannot keep its history","alarm.level":"Level alarm","alarm.high_level":"High level","alarm.low_level":"Low level","alarm.limit_alarm":"Temperature over the limit","alarm.rise_alarm":"Temperature rising fast","alarm.below_limit":"Below the low limit","alarm.above_limit":"Above the high limit","alarm.hunting_alarm":"The tap changer is hunting","alarm.stall_alarm":"The loader has stalled","alarm.leak_alarm":"Possible leak","alarm.clock_alarm":"The meter's clock has drifted","silo.temperature":"Temperature","silo.rise":"24 h rise","silo.hottest":"Hottest","silo.fastest":"Fastest rise","silo.failed":"Failed","silo.of_sensors":"of {count}","silo.sensor_failed":"sensor failed","silo.too_early":"Too little history","silo.not_rising":"None is rising","silo.place":"Cable {cable}, sensor {sensor}","silo.in_a_day":"{rise} in 24 h","silo.cable":"Cable","silo.depth":"Depth","silo.limit":"Limit {limit}","silo.hint":"Select a sensor for its readings.","silo.no_cables":"No cables are connected.","silo.rest":"{unit}: other cables","silo.lost.one":"Cable {cables} is lost","silo.lost.several":"Cables {cables} are lost","silo.unheard.one":"Cable {cables} is not overheard","silo.unheard.several":"Cables {cables} are not overheard","silo.cable_lost":"cable lost","silo.cable_unheard":"not overheard","silo.failed_count":"Failed sensors: {count}","silo.unit_limit":"The unit's limit is {limit}","silos.none":"There are no silos.","silos.show_all":"Show all {count}","trend.title":"Trend of the selected sensor","trend.now":"now","trend.hours_ago":"−{hours} h","trend.own":"This sensor, 24 h ago and now","trend.own_now":"This sensor now","trend.of_sensor":"Its history","trend.of_cable":"The hottest of cable {cable}","trend.no_history":"No history is recorded.","tank.level":"Level","tank.volume":"Volume","tank.temperature":"Temperature","tank.percent_full":"{percent} full","tank.trend":"Trend","tank.filling":"Filling","tank.draining":"Draining","tank.steady":"Steady","tank.per_hour":"{rate}/h","tank.time_to_full":"Full in","tank.time_to_empty":"Empty in","tank.setpoint":"Setpoint {number}","tank.direction":"Direction","tank.rising":"Rising","tank.falling":"Falling","tank.in_use":"In use","tank.unused":"Not in use","tank.no_tanks":"No tanks are in use.","tank.lost":"Lost","tank.unheard":"Not overheard","tank.status.off":"Gauge off","tank.status.no_data":"No gauge data","tank.status.error":"Gauge error","tank.size.auto":"By their number","tank.size.large":"Large","tank.size.small":"Small","loader.loader_1":"Loader 1","loader.loader_2":"Loader 2","loader.stop_1":"Barrier 1","loader.stop_2":"Barrier 2","loader.shutter":"Shutter","loader.position.home":"At home","loader.position.in":"At the end","loader.position.up":"Up","loader.position.down":"Down","loader.position.open":"Open","loader.position.closed":"Closed","loader.position.between":"Between","loader.position.unknown":"Unknown","loader.activity.idle":"Idle","loader.activity.loaded":"Loaded","loader.activity.unloaded":"Unloaded","loader.activity.loading":"Loading","loader.activity.unloading":"Unloading","loader.activity.oscillating":"Oscillating","loader.activity.manual":"Manual mode","loader.manual":"The panel has control, and the loader ignores commands from here.","loader.locked":"Interlock engaged","loader.unlocked":"Interlock released","loader.lock_unknown":"Interlock unknown","loader.engage":"Engage","loader.release":"Release","loader.load":"Load","loader.unload":"Unload","loader.oscillate":"Oscillate","loader.stop":"Stop","loader.no_commands":"Nothing can be sent from here, not even Stop. Use the loader's panel or the plant's own system.","loader.stopping":"Stopping…","loader.ask.load":"Start loading?","loader.ask.unload":"Start unloading?","loader.ask.oscillate":"Start oscillating?","loader.ask.release":"Release the interlock?","loader.will_move":"The machine will move. See that it is clear.","loader.may_move":"The machine will be free to move.","name.speed":"Speed","tap.position":"Position","tap.no_position":"Between taps, or the sensor has failed","tap.limits":"Allowed: {low} to {high}","tap.visits":"Visits to each position","tap.most":"Most: {count}","tap.visited":"Position {position}, visits: {count}","tap.changes":"Tap changes","tap.last_hour":"Last hour","tap.last_day":"Last 24 h","tap.in_all":"In all","tap.no_changes":"No changes are recorded yet.","tap.no_journal":"Earlier changes could not be read.",line:"Line {line}","line.diagnosis.no_permission":"No permission to open the port","line.diagnosis.port_missing":"The port is missing","line.diagnosis.port_busy":"Another process holds the port","line.diagnosis.port_failed":"The port cannot be opened","line.diagnosis.silence":"No device answers","line.diagnosis.garbage":"Only garbage comes back","line.diagnosis.babble":"Something sends without a pause","line.diagnosis.address_clash":"Two devices may share an address","line.diagnosis.other_master":"Another master is on the line","line.diagnosis.wrong_model":"A device is of another model","line.diagnosis.overloaded":"The line is overloaded","view.plant":"Plant","view.overview":"Overview","view.tanks":"Tanks","view.water":"Water","view.silos":"Silos","view.loaders":"Loaders","view.taps":"Tap changers","view.devices":"Other devices","view.settings":"Controls","view.lines":"Lines","view.daily":"Daily consumption","view.whole_unit":"All cables of {unit}","name.storage_alarm":"Storage","name.flow":"Flow","name.volume":"Total","name.consumption_today":"Today","name.consumption_yesterday":"Yesterday","name.night_flow":"Night flow","name.leak_alarm":"Leak","name.maximum":"Hottest","name.rise":"24 h rise","name.position":"Position","name.tap_changes_day":"In 24 h","name.connected":"Port","name.diagnosis":"Diagnosis","name.load":"Load","name.exchanges":"Exchanges","name.errors":"Errors","name.late_polls":"Late polls","name.temperature_limit":"Limit","name.rise_limit":"Rise limit","name.cycles":"Cycles","name.last_cycle_duration":"Last cycle","name.speed_1":"Speed of loader 1","name.speed_2":"Speed of loader 2","name.oscillation_speed":"Speed of oscillation","name.low_limit":"Low limit","name.high_limit":"High limit","name.hunting_limit":"Hunting limit","history.flow":"Flow","history.maximum":"Hottest sensor","history.activity":"Activity","history.position":"Position","history.load":"Load of the line","editor.device_id":"Device","editor.title":"Title","editor.show":"Opens on","editor.trend":"Show the trend of the hottest sensor","editor.most":"Tiles shown at first","editor.size":"Size of the tanks","editor.changes":"Recent changes","picker.silo":"RS-485 silo","picker.silo.about":"A УКТ-12's cables by depth, as a heat map.","picker.silo-list":"RS-485 list of silos","picker.silo-list.about":"Every silo as a tile, the worst first.","picker.tank":"RS-485 tanks","picker.tank.about":"One tank of a БУК-01, or all of them, with their setpoints.","picker.loader":"RS-485 loader","picker.loader.about":"A mimic of a БУЗ loader, with its controls.","picker.tap":"RS-485 tap changer","picker.tap.about":"A УП8514's position, limits and recent changes.","picker.alarm":"RS-485 alarms","picker.alarm.about":"Every active alarm and fault, and every device that does not answer.","picker.dashboard":"RS-485 Bridge","picker.dashboard.about":"The whole plant, built from the devices that exist."}});var G3,Q3=m(()=>{"use strict";G3={alarm:"Тревога",cancel:"Отмена",confirm:"Подтвердить",save:"Сохранить",saving:"Запись…",waiting:"Ожидание интеграции…",choose_device:"Выберите устройство для этой карточки.",no_device:"Устройство не найдено, или у вас нет к нему доступа.",no_devices:"Устройств пока нет. Запустите мост и добавьте интеграцию RS-485 Bridge.",last_reading:"Последние данные: {time}",in_alarm:"В тревоге: {count}",no_readings:"Нет показаний",listening:"На этой линии мост только слушает","listening.settings":"Настройки самого прибора отсюда изменить нельзя.","status.disabled":"Отключён в конфигурации моста","status.offline":"Прибор не отвечает","status.bridge_offline":"Мост не в сети","status.stale":"Данные устарели","status.updating":"Обновление…","status.disconnected":"Нет связи с Home Assistant","status.unloaded":"Интеграция больше не видит это устройство","unit.mm":"мм","unit.cm":"см","unit.m":"м","unit.L":"л","unit.m³":"м³","duration.seconds":"{seconds} с","duration.minutes":"{minutes} мин","duration.hours":"{hours} ч {minutes} мин","duration.days":"{days} сут","alarms.title":"Активные тревоги","alarms.none":"Активных тревог нет","alarms.all_answer":"Все приборы отвечают.","alarms.last_known":"По последним данным","alarms.none_known":"Активных тревог нет, но не все можно проверить","alarms.withheld":"часть данных отключена или вам недоступна","alarms.unloaded":"Мост не загружен в Home Assistant","alarms.unseen":"Его тревоги не видны","alarms.held":"Удерживается: датчик не даёт показаний","alarms.held_name":"{what} (удерживается)","accept.offer":"Принять…","accept.question":"{device}: считать это нормой?","accept.consequence":"Удерживаемые тревоги будут сняты, а пропавшие подвески и резервуары удалены. Сначала проверьте их на месте.","alarm.fault_alarm":"Неисправность","alarm.storage_alarm":"Мост не может хранить историю","alarm.level":"Тревога по уровню","alarm.high_level":"Высокий уровень","alarm.low_level":"Низкий уровень","alarm.limit_alarm":"Температура выше предела","alarm.rise_alarm":"Быстрый рост температуры","alarm.below_limit":"Ниже нижнего разрешённого положения","alarm.above_limit":"Выше верхнего разрешённого положения","alarm.hunting_alarm":"Частые переключения","alarm.stall_alarm":"Заклинивание загрузчика","alarm.leak_alarm":"Возможна утечка","alarm.clock_alarm":"Часы прибора ушли","silo.temperature":"Температура","silo.rise":"Рост за 24 ч","silo.hottest":"Максимум","silo.fastest":"Макс. рост","silo.failed":"Отказы","silo.of_sensors":"из {count}","silo.sensor_failed":"отказ датчика","silo.too_early":"Мало данных","silo.not_rising":"Роста нет","silo.place":"Подвеска {cable}, датчик {sensor}","silo.in_a_day":"{rise} за 24 ч","silo.cable":"Подвеска","silo.depth":"Глубина","silo.limit":"Предел {limit}","silo.hint":"Выберите датчик, чтобы увидеть показания.","silo.no_cables":"Термоподвески не подключены.","silo.rest":"{unit}: прочие подвески","silo.lost.one":"Пропала подвеска {cables}","silo.lost.several":"Пропали подвески {cables}","silo.unheard.one":"Не слышна подвеска {cables}","silo.unheard.several":"Не слышны подвески {cables}","silo.cable_lost":"подвеска пропала","silo.cable_unheard":"данных не слышно","silo.failed_count":"Отказы датчиков: {count}","silo.unit_limit":"Предел блока: {limit}","silos.none":"Силосов нет.","silos.show_all":"Показать все: {count}","trend.title":"График выбранного датчика","trend.now":"сейчас","trend.hours_ago":"−{hours} ч","trend.own":"Этот датчик сутки назад и сейчас","trend.own_now":"Этот датчик сейчас","trend.of_sensor":"Его история","trend.of_cable":"Максимум подвески {cable}","trend.no_history":"История не записана.","tank.level":"Уровень","tank.volume":"Объём","tank.temperature":"Температура","tank.percent_full":"заполнен на {percent}","tank.trend":"Тенденция","tank.filling":"Наполняется","tank.draining":"Опорожняется","tank.steady":"Без изменений","tank.per_hour":"{rate}/ч","tank.time_to_full":"До заполнения","tank.time_to_empty":"До опорожнения","tank.setpoint":"Уставка {number}","tank.direction":"Направление","tank.rising":"Вверх","tank.falling":"Вниз","tank.in_use":"Используется","tank.unused":"Не используется","tank.no_tanks":"Нет используемых резервуаров.","tank.lost":"Пропал","tank.unheard":"Не слышен","tank.status.off":"Датчик отключён","tank.status.no_data":"Нет данных датчика","tank.status.error":"Ошибка датчика","tank.size.auto":"По их числу","tank.size.large":"Крупно","tank.size.small":"Мелко","loader.loader_1":"Загрузчик 1","loader.loader_2":"Загрузчик 2","loader.stop_1":"Упор 1","loader.stop_2":"Упор 2","loader.shutter":"Заслонка","loader.position.home":"В начале","loader.position.in":"В конце","loader.position.up":"Вверху","loader.position.down":"Внизу","loader.position.open":"Открыта","loader.position.closed":"Закрыта","loader.position.between":"Между","loader.position.unknown":"Неизвестно","loader.activity.idle":"Ожидание","loader.activity.loaded":"Загрузка завершена","loader.activity.unloaded":"Выгрузка завершена","loader.activity.loading":"Идёт загрузка","loader.activity.unloading":"Идёт выгрузка","loader.activity.oscillating":"Идёт осцилляция","loader.activity.manual":"Ручной режим","loader.manual":"Управление с пульта: внешние команды не выполняются.","loader.locked":"Блокировка включена","loader.unlocked":"Блокировка снята","loader.lock_unknown":"Нет данных о блокировке","loader.engage":"Включить","loader.release":"Снять","loader.load":"Загрузка","loader.unload":"Выгрузка","loader.oscillate":"Осцилляция","loader.stop":"Стоп","loader.no_commands":"Отсюда нельзя подать ни одну команду, даже «Стоп». Пользуйтесь пультом или штатной системой управления.","loader.stopping":"Остановка…","loader.ask.load":"Начать загрузку?","loader.ask.unload":"Начать выгрузку?","loader.ask.oscillate":"Начать осцилляцию?","loader.ask.release":"Снять блокировку?","loader.will_move":"Механизмы придут в движение. Убедитесь, что это безопасно.","loader.may_move":"Движение механизмов будет разрешено.","name.speed":"Скорость","tap.position":"Положение","tap.no_position":"Положение не определено","tap.limits":"Разрешено: от {low} до {high}","tap.visits":"Попадания в положения","tap.most":"Макс.: {count}","tap.visited":"Положение {position}, попаданий: {count}","tap.changes":"Переключения","tap.last_hour":"За час","tap.last_day":"За 24 ч","tap.in_all":"Всего","tap.no_changes":"Переключений пока не было.","tap.no_journal":"Не удалось прочитать прежние переключения.",line:"Линия {line}","line.diagnosis.no_permission":"Нет прав на открытие порта","line.diagnosis.port_missing":"Порт не найден","line.diagnosis.port_busy":"Порт занят другим процессом","line.diagnosis.port_failed":"Не удаётся открыть порт","line.diagnosis.silence":"Ни один прибор не отвечает","line.diagnosis.garbage":"В ответ приходят только помехи","line.diagnosis.babble":"На линии непрерывная передача","line.diagnosis.address_clash":"Возможно, совпадают адреса приборов","line.diagnosis.other_master":"На линии другое ведущее устройство","line.diagnosis.wrong_model":"Отвечает прибор другой модели","line.diagnosis.overloaded":"Линия перегружена","view.plant":"Предприятие","view.overview":"Обзор","view.tanks":"Резервуары","view.water":"Вода","view.silos":"Силосы","view.loaders":"Загрузчики","view.taps":"Переключатели","view.devices":"Другие приборы","view.settings":"Управление","view.lines":"Линии","view.daily":"Потребление по суткам","view.whole_unit":"{unit}: все подвески","name.storage_alarm":"Хранилище","name.flow":"Расход","name.volume":"Всего","name.consumption_today":"Сегодня","name.consumption_yesterday":"Вчера","name.night_flow":"Ночной расход","name.leak_alarm":"Утечка","name.maximum":"Максимум","name.rise":"Рост за 24 ч","name.position":"Положение","name.tap_changes_day":"За 24 ч","name.connected":"Порт","name.diagnosis":"Диагноз","name.load":"Загрузка","name.exchanges":"Обмены","name.errors":"Ошибки","name.late_polls":"Опоздания","name.temperature_limit":"Предел","name.rise_limit":"Предел роста","name.cycles":"Циклы","name.last_cycle_duration":"Последний цикл","name.speed_1":"Скорость загрузчика 1","name.speed_2":"Скорость загрузчика 2","name.oscillation_speed":"Скорость осцилляции","name.low_limit":"Нижний предел","name.high_limit":"Верхний предел","name.hunting_limit":"Реверсов в час","history.flow":"Расход","history.maximum":"Максимальная температура","history.activity":"Работа","history.position":"Положение","history.load":"Загрузка линии","editor.device_id":"Устройство","editor.title":"Заголовок","editor.show":"Показывать сначала","editor.trend":"Показывать график самого горячего датчика","editor.most":"Сколько плиток показывать сначала","editor.size":"Размер резервуаров","editor.changes":"Последние переключения","picker.silo":"RS-485: силос","picker.silo.about":"Термоподвески УКТ-12 по глубине, в виде тепловой карты.","picker.silo-list":"RS-485: все силосы","picker.silo-list.about":"Все силосы в виде плиток, худшие первыми.","picker.tank":"RS-485: резервуары","picker.tank.about":"Один или все резервуары БУК-01 с уставками.","picker.loader":"RS-485: загрузчик","picker.loader.about":"Мнемосхема загрузчика БУЗ и управление им.","picker.tap":"RS-485: переключатель","picker.tap.about":"Положение по УП8514, пределы и последние переключения.","picker.alarm":"RS-485: тревоги","picker.alarm.about":"Все активные тревоги, неисправности и приборы без связи.","picker.dashboard":"RS-485 Bridge","picker.dashboard.about":"Всё предприятие: строится по имеющимся приборам."}});function z3(L,C,H={}){return(L.startsWith("ru")?G3:v5)[C].replace(/\{(\w+)\}/g,(M,e)=>String(H[e]))}function N(L){return z3(document.documentElement.lang,L)}var D1,O7,$1,o1=m(()=>{"use strict";U3();Q3();D1="—",O7={comma_decimal:"en-US",decimal_comma:"de",space_comma:"fr",quote_decimal:"de-CH",none:"en-US"};$1=class{constructor(C){this.hass=C;this.numberFormats=new Map}get isRussian(){return this.hass.locale.language.startsWith("ru")}text(C,H){return z3(this.hass.locale.language,C,H)}word(C,H,V=H){let M=`${C}.${H}`;return M in v5?this.text(M):V}symbol(C){return this.word("unit",C.symbol)}number(C,H=0,V=!1){if(C===null)return D1;let M=`${H} ${V}`,e=this.numberFormats.get(M)??this.numberFormat(H,V);return this.numberFormats.set(M,e),e.format(Number(C.toFixed(H))||0).replace("-","−")}quantity(C,H,V=!1){return C===null?D1:`${this.number(H.fromNative(C),H.decimals,V)} ${this.symbol(H)}`.trim()}duration(C){let H=Math.round(C/60),V=Math.floor(H/60);return C<60?this.text("duration.seconds",{seconds:Math.round(C)}):V<1?this.text("duration.minutes",{minutes:H}):V<48?this.text("duration.hours",{hours:V,minutes:H%60}):this.text("duration.days",{days:Math.round(V/24)})}time(C){let{language:H,time_format:V,time_zone:M}=this.hass.locale,e=M==="server"?this.hass.config.time_zone:void 0,r=i=>i.toLocaleDateString("en",{timeZone:e}),t=new Date(C);return t.toLocaleString(V==="system"?void 0:H,{timeZone:e,hourCycle:{12:"h12",24:"h23"}[V],hour:"numeric",minute:"2-digit",second:"2-digit",...r(t)===r(new Date)?{}:{day:"numeric",month:"short"}})}numberFormat(C,H){let{language:V,number_format:M}=this.hass.locale;return new Intl.NumberFormat(M==="system"?[]:O7[M]??V,{minimumFractionDigits:C,maximumFractionDigits:C,signDisplay:H?"exceptZero":"auto",useGrouping:M!=="none"})}}});function $(...L){return{schema:[...L,{name:"title",selector:{text:{}}}],computeLabel:({name:C})=>N(`editor.${C}`)}}var Y,a1=m(()=>{"use strict";k();G();o1();B1();W2();Y=class extends F{constructor(){super(...arguments);this.feed=new E2(this,{resumed:()=>this.resumed(),event:H=>this.journalled(H)})}get hass(){return this.latest}set hass(H){let V=this.latest;this.latest=H,["connection","locale","config","themes","entities","localize"].some(e=>H[e]!==V?.[e])&&(this.locale=new $1(H),this.requestUpdate())}setConfig(H){this.config=H}getCardSize(){return Math.max(2,Math.ceil(this.offsetHeight/50))}getGridOptions(){return{columns:"full",min_columns:9}}shouldUpdate(){return this.latest!==void 0&&this.config!==void 0}willUpdate(){this.feed.follow(this.hass.connection,this.config.device_id)}resumed(){}journalled(H){}unit(H,V,M){return R.of(this.hass,H,V,M)}};Z([h()],Y.prototype,"config",2)});function _1(L){return a`<span class="chip alarm">${s(I)}${L}</span>`}function E1(L){return L?a`<p class="notice alarm" role="alert">${s(I)}<b>${L}</b></p>`:n}function A1(...L){return{name:"device_id",required:!0,selector:{device:{filter:L.map(H=>({integration:"rs485_bridge",model_id:H}))}}}}var q,d1=m(()=>{"use strict";U();k();Q();o2();b();W2();a1();q=class extends Y{static{this.defaults={}}static async getStubConfig(C){let{model:H,defaults:V}=this;return{device_id:(await N2(C)).find(e=>e.model===H)?.device_id??void 0,...V}}get device(){let{model:C}=this.constructor;if(this.config.device_id)return this.feed.devices?.find(H=>H.model===C)}heading(C){return C.name}aside(C){return n}controls(){return n}render(){let{device:C}=this,H=this.config.title||C&&this.heading(C);return a`
      <ha-card class=${C&&C.status!=="live"?"dead":""}>
        ${H?a`<header><h2>${H}</h2>${C&&this.aside(C)}</header>`:n}
        ${C?a`${this.outage(C)}<div class="readings">${c1(C)?this.readings(C):n}</div>`:a`<p class="notice">${this.absence()}</p>`}
        ${this.controls()}
      </ha-card>
    `}alarms(C,H=i2(C,C,this.locale,this.hass)){let V=H.map(M=>_1(this.summaryOf(M)));return a`
      ${V.length?a`<p class="chips" role="alert">${V}</p>`:n}
      ${this.fault(C)}
    `}fault(C){let H=$2(C,this.locale);return H?a`
      <p class="notice fault">
        ${s(O1)}<span><b>${H.what}</b><small>${H.detail}</small></span>
      </p>
    `:n}summaryOf({what:C,held:H}){return H?this.locale.text("alarms.held_name",{what:C}):C}listening(C){return a`
      <p class="notice listening">
        ${s($5)}
        <span><b>${this.locale.text("listening")}</b><small>${this.locale.text(C)}</small></span>
      </p>
    `}outage(C){if(C.status==="live")return n;let H=y3(C),V=H&&this.locale.text("last_reading",{time:this.locale.time(H)}),M=C.status==="disabled";return a`
      <p class="notice ${M?"disabled":"outage"}" role="status">
        ${s(M?k1:b1)}
        <span><b>${this.locale.text(`status.${C.status}`)}</b><small>${V}</small></span>
      </p>
    `}absence(){return this.config.device_id?this.locale.text(this.feed.devices?"no_device":"waiting"):this.locale.text("choose_device")}}});var b7,k7,N1,I2,x5=m(()=>{"use strict";k();b7=3e4,k7=500,N1=class{constructor(C){this.host=C;this.armed=!1;C.addController(this)}hostDisconnected(){this.close()}async ask(C){this.close(),this.subject=C,this.asker=this.host.shadowRoot?.activeElement,this.timer=window.setTimeout(()=>{this.armed=!0,this.timer=window.setTimeout(()=>this.close(),b7),this.host.requestUpdate()},k7),await this.host.updateComplete,this.host.renderRoot.querySelector("#cancel")?.focus()}close(){window.clearTimeout(this.timer),this.subject=void 0,this.armed=!1,this.host.requestUpdate()}form(C,H,V){return a`
      <form class="question" role="alertdialog" aria-labelledby="question" @submit=${e=>{e.preventDefault(),this.armed&&(this.close(),V(new FormData(e.target)))}}
        @keydown=${e=>e.key==="Escape"&&this.cancel()}>
        <p id="question"><b>${H.question}</b><br /><small>${H.consequence}</small></p>
        ${H.fields}
        <div class="fields">
          <button id="cancel" class="button" type="button" @click=${()=>this.cancel()}>${C.text("cancel")}</button>
          <button class="button primary" ?disabled=${!this.armed}>${C.text("confirm")}</button>
        </div>
      </form>
    `}cancel(){this.close(),this.asker instanceof HTMLElement&&this.asker.focus()}},I2=c`
  .question { display: grid; gap: 10px; padding: 12px; border: 2px solid var(--accent); border-radius: 10px; overflow-wrap: anywhere; }
`});var y,C1=m(()=>{"use strict";k();y=c`
  :host {
    --text: var(--primary-text-color);
    --muted: var(--secondary-text-color);
    --paper: var(--card-background-color);
    --line: color-mix(in srgb, var(--text) 14%, transparent);
    --wash: color-mix(in srgb, var(--text) 5%, transparent);
    --steel: color-mix(in srgb, var(--text) 50%, var(--paper));
    --accent: color-mix(in srgb, var(--primary-color) 75%, var(--text));
    --alarm: color-mix(in srgb, var(--error-color) 80%, var(--text));
    --hatch: repeating-linear-gradient(135deg, var(--line) 0 2px, transparent 2px 7px);
    display: block;
    height: 100%;
  }
  * { box-sizing: border-box; }
  ha-card {
    container-type: inline-size;
    display: flex;
    flex-direction: column;
    gap: 12px;
    height: 100%;
    padding: 16px;
    font-variant-numeric: tabular-nums;
  }
  header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 12px; }
  h2, h3, p, ul, ol, dl, dd { margin: 0; padding: 0; list-style: none; }
  h2 { flex: 1 1 auto; min-width: 0; font-size: 1.25rem; font-weight: 500; line-height: 1.3; }
  h3 { font-size: 1rem; font-weight: 500; }
  h2, h3, .notice { overflow-wrap: anywhere; }
  small, dt, .muted { color: var(--muted); }
  small, dt { font-size: 0.86rem; font-weight: 400; }
  .icon { flex: none; width: 1.3em; height: 1.3em; fill: currentColor; vertical-align: -0.28em; }
  .unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }

  .readings { display: flex; flex-direction: column; gap: 14px; }
  .facts { display: grid; grid-template-columns: repeat(auto-fit, minmax(96px, 1fr)); gap: 10px 12px; }
  .facts dd { font-size: 1.15rem; font-weight: 500; line-height: 1.3; }
  .facts dd small { display: block; }

  .chips { display: flex; flex-wrap: wrap; gap: 6px; }
  .chip {
    display: inline-flex;
    align-items: center;
    gap: 4px;
    padding: 3px 10px;
    border-radius: 14px;
    background: var(--wash);
    font-size: 0.93rem;
    font-weight: 500;
  }
  .notice { display: flex; align-items: center; gap: 10px; padding: 8px 12px; border-radius: 8px; background: var(--wash); }
  .notice small { display: block; }
  .chip.alarm, .notice.alarm { background: color-mix(in srgb, var(--error-color) 14%, transparent); color: var(--alarm); }
  .notice.outage, .notice.fault { border: 1px solid var(--warning-color); background: color-mix(in srgb, var(--warning-color) 16%, var(--paper)); }
  b { font-weight: 500; }

  ha-card.dead { border: 1px dashed var(--steel); background: repeating-linear-gradient(135deg, var(--wash) 0 8px, transparent 8px 16px), var(--paper); }
  .dead .readings { filter: grayscale(1); opacity: 0.55; }
  .dead .readings * { animation: none; }

  button, input, select { color: inherit; font: inherit; }
  button { padding: 0; border: 0; background: none; text-align: inherit; cursor: pointer; }
  button:disabled { cursor: default; }
  :focus-visible { outline: 2px solid var(--text); outline-offset: 2px; }
  .button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: 6px;
    min-height: 44px;
    padding: 0 16px;
    border: 1px solid var(--line);
    border-radius: 10px;
    font-weight: 500;
  }
  .button:hover:enabled { box-shadow: inset 0 0 0 100px var(--wash); }
  .button:disabled { opacity: 0.45; }
  .button.primary { border-color: transparent; background: var(--accent); color: var(--paper); }
  .fields { display: grid; grid-template-columns: repeat(auto-fit, minmax(110px, 1fr)); gap: 10px; align-items: end; }
  label { display: grid; gap: 2px; }
  input[type="number"], select {
    width: 100%;
    height: 44px;
    padding: 0 10px;
    border: 1px solid var(--steel);
    border-radius: 8px;
    background: var(--paper);
    font-size: 16px; /* any smaller, and a phone zooms in on focus */
  }
  @media (prefers-reduced-motion: reduce) {
    *, *::before { animation: none !important; transition: none !important; }
  }
`});var y7,A2,q3=m(()=>{"use strict";U();k();G();Q();n5();o2();a2();d1();a1();x5();C1();y7={alarm:I,fault:O1,outage:b1,past:I},A2=class extends Y{constructor(){super(...arguments);this.question=new N1(this)}static getStubConfig(){return{}}static getConfigForm(){return $()}render(){let{locale:H}=this,V=this.feed.devices??[],M=this.entries(V.filter(({status:t})=>t!=="disabled")),{subject:e}=this.question;e&&!M.some(({accept:t})=>t?.subject===e)&&this.question.close();let r=a`<ul>${M.map(t=>this.row(t))}</ul>`;return a`
      <ha-card>
        <header>
          <h2>${this.config.title||H.text("alarms.title")}</h2>
          ${M.length?a`<span class="chip alarm">${M.length}</span>`:n}
        </header>
        ${E1(this.failure)}
        ${M.length?r:this.calm()}
        ${this.disabled(V.filter(({status:t})=>t==="disabled"))}
      </ha-card>
    `}entries(H){let V=H.filter(({status:o})=>o==="live"),M=H.filter(({status:o})=>o!=="live"),e=V.filter(({model:o})=>o!=="bridge"),r=V.filter(({model:o})=>o==="bridge"),t=[...e,...r].flatMap(o=>this.troubles(o)),i=M.flatMap(o=>this.troubles(o));return[...t.filter(({kind:o})=>o==="alarm"),...this.outages(M),...t.filter(({kind:o})=>o==="fault"),...i.map(o=>{let d=[this.locale.text("alarms.last_known"),o.kind==="fault"&&o.detail];return{...o,kind:"past",detail:d.filter(Boolean).join(" · ")}})]}troubles(H){let{locale:V}=this,M=$3(H,V,this.hass).map(o=>({...o,kind:"alarm"})),e=$2(H,V);e&&M.push({...e,place:H.name,kind:"fault"});let r=M.filter(({kind:o,held:d})=>d||o==="fault"),t=r.at(-1),i=H.commands.some(({key:o})=>o==="accept_faults");if(t&&i&&H.controllable&&H.status==="live"){let o=r.map(({kind:d,what:A,place:p,detail:v})=>d==="fault"?v||A:`${A}: ${p}`);t.accept={device:H,ends:o,subject:JSON.stringify([H.uid,o])}}return M}outages(H){let{locale:V}=this,M=new Set(H.map(({status:r})=>r));M.delete("updating");let e=[...M].map(r=>({what:V.word("status",r),place:H.flatMap(({status:t,name:i})=>t===r?[i]:[]).join(", ")}));return this.feed.unloadedBridges&&e.push({what:V.text("alarms.unloaded"),place:V.text("alarms.unseen")}),e.map(r=>({...r,kind:"outage"}))}disabled(H){return H.length===0?n:a`
      <p class="notice disabled">
        ${s(k1)}
        <span><b>${this.locale.text("status.disabled")}</b><span class="place">${H.map(({name:V})=>V).join(", ")}</span></span>
      </p>
    `}calm(){let{locale:H}=this,{devices:V}=this.feed;if(!V?.length)return a`<p class="notice">${H.text(V?"no_devices":"waiting")}</p>`;if(V.some(({status:e})=>e==="updating"))return a`<p class="notice">${H.text("status.updating")}</p>`;let M=V.flatMap(e=>[...E3(e,H),...e.complete?[]:[`${e.name}: ${H.text("alarms.withheld")}`]]);return M.length===0?a`
        <p class="calm clear">
          ${s(D5)}
          <span><b>${H.text("alarms.none")}</b><small>${H.text("alarms.all_answer")}</small></span>
        </p>
      `:a`
      <div class="calm">
        ${s(_5)}
        <details>
          <summary><b>${H.text("alarms.none_known")}</b></summary>
          ${M.map(e=>a`<small>${e}</small>`)}
        </details>
      </div>
    `}row({what:H,place:V,detail:M,entityId:e,view:r,kind:t,accept:i}){let o=this.config.silo_views&&r,d=()=>o?F2(o):e&&b3(this,e),A=i?.subject,p=A!==void 0&&A===this.question.subject;return a`
      <li>
        <div class="notice ${t}">
          <button class="entry" ?disabled=${!o&&!e} @click=${d}>
            ${s(y7[t])}
            <span><b>${H}</b><span class="place">${V}</span><small>${M}</small></span>
          </button>
          ${A?a`<button class="button" aria-expanded=${p} @click=${()=>this.ask(A)}>${this.locale.text("accept.offer")}</button>`:n}
        </div>
        ${i&&p?this.confirmation(i):n}
      </li>
    `}ask(H){this.failure=void 0,this.question.ask(H)}confirmation({device:H,ends:V}){let{locale:M}=this,e={question:M.text("accept.question",{device:H.name}),consequence:M.text("accept.consequence"),fields:a`<div>${V.map(r=>a`<p>• ${r}</p>`)}</div>`};return this.question.form(M,e,async()=>{let r={device_id:H.device_id};this.failure=await F1(this.hass,"rs485_bridge.accept_faults",r)})}static{this.styles=[y,I2,c`
      ul { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 290px), 1fr)); gap: 8px; }
      li { display: grid; gap: 8px; }
      li:has(.question) { grid-column: 1 / -1; }
      li .notice { gap: 0; padding: 0; }
      .entry { display: flex; flex: 1; align-items: center; align-self: stretch; gap: 10px; padding: 8px 12px; line-height: 1.4; }
      .notice .button { flex: none; margin-right: 8px; padding: 0 10px; background: var(--paper); color: var(--text); }
      .place { display: block; color: var(--text); }
      .past { background: none; box-shadow: inset 0 0 0 1px var(--line); color: var(--muted); }
      .calm { display: flex; align-items: start; gap: 12px; overflow-wrap: anywhere; }
      .calm .icon { color: var(--muted); font-size: 1.8rem; }
      .calm.clear { align-items: center; }
      .calm.clear .icon { color: var(--success-color); }
      .calm small { display: block; }
      summary { padding: 6px 0; cursor: pointer; }
    `]}};Z([h()],A2.prototype,"failure",2)});var W1,I1,n1,U2=m(()=>{W1={ATTRIBUTE:1,CHILD:2,PROPERTY:3,BOOLEAN_ATTRIBUTE:4,EVENT:5,ELEMENT:6},I1=L=>(...C)=>({_$litDirective$:L,values:C}),n1=class{constructor(C){}get _$AU(){return this._$AM._$AU}_$AT(C,H,V){this._$Ct=C,this._$AM=H,this._$Ci=V}_$AS(C,H){return this.update(C,H)}update(C,H){return this.render(...H)}}});var j3,w7,_,K3=m(()=>{M1();U2();j3="important",w7=" !"+j3,_=I1(class extends n1{constructor(L){if(super(L),L.type!==W1.ATTRIBUTE||L.name!=="style"||L.strings?.length>2)throw Error("The `styleMap` directive must be used in the `style` attribute and must be the only part in the attribute.")}render(L){return Object.keys(L).reduce((C,H)=>{let V=L[H];return V==null?C:C+`${H=H.includes("-")?H:H.replace(/(?:^(webkit|moz|ms|o)|)(?=[A-Z])/g,"-$&").toLowerCase()}:${V};`},"")}update(L,[C]){let{style:H}=L.element;if(this.ft===void 0)return this.ft=new Set(Object.keys(C)),this.render(C);for(let V of this.ft)C[V]==null&&(this.ft.delete(V),V.includes("-")?H.removeProperty(V):H[V]=null);for(let V in C){let M=C[V];if(M!=null){this.ft.add(V);let e=typeof M=="string"&&M.endsWith(w7);V.includes("-")||e?H.setProperty(V,e?M.slice(0,-11):M,e?j3:""):H[V]=M}}return T}})});var d2=m(()=>{K3()});function n2({state:L},C){let H=Object.entries(X3[C]),[V,M]=H.filter(([,e])=>L[e]===!0);return M||H.some(([,e])=>typeof L[e]!="boolean")?"unknown":V?V[0]:"between"}function Y3({state:L}){return["loading","unloading","oscillating"].includes(String(L.activity))}var X3,J3,s5=m(()=>{"use strict";X3={loader_2:{home:"loader_2_home",in:"loader_2_end"},stop_2:{down:"stop_2_down",up:"stop_2_up"},loader_1:{home:"loader_1_home",in:"loader_1_end"},stop_1:{down:"stop_1_down",up:"stop_1_up"},shutter:{closed:"shutter_closed",open:"shutter_open"}},J3=Object.keys(X3)});function C0(L,C){let H=String(L.state.activity),V=(e,[r,t],i)=>{let o=n2(L,e),d=P7[o]??.5,A=`translate(${r*d}px, ${t*d}px)`;return O`<g class="part ${e} ${o}" style=${_({transform:A})}>${i}</g>`},M=(e,r)=>{let t=e===2&&H==="oscillating",i=t||n2(L,`loader_${e}`)==="between",o=O`
      <g class=${t?"oscillating":""}>
        <rect x="8" y="-30" width="72" height="23" rx="5" />
        <circle cx="23" cy="-5" r="4" /><circle cx="65" cy="-5" r="4" />
        <text x="44" y="-18">${e} ${i?B7[H]:n}</text>
      </g>`;return O`
      <g transform="translate(0 ${r})">
        <path class="rail" d="M2 -12V0H338V-12" />
        <rect class="guide" x="94" y="0" width="18" height="27" rx="2" />
        ${V(`stop_${e}`,[0,-22],O`<rect x="97" y="2" width="12" height="22" rx="3" />`)}
        <text class="label" x="118" y="15">${C.text(`loader.stop_${e}`)}</text>
        <text class="label" x="8" y="15">${C.text(`loader.loader_${e}`)}</text>
        ${V(`loader_${e}`,[246,0],o)}
      </g>`};return a`
    <svg class="mimic" viewBox="0 0 352 206" aria-hidden="true">
      <path class="chamber" d="M228 52H342a8 8 0 0 1 8 8V196a8 8 0 0 1 -8 8H228" />
      ${M(2,102)}${M(1,174)}
      <rect class="guide" x="220" y="2" width="16" height="56" rx="2" />
      <text class="label end" x="213" y="16">${C.text("loader.shutter")}</text>
      <svg y="4" height="202">
        ${V("shutter",[0,-148],O`<rect x="223" y="46" width="10" height="154" rx="3" />`)}
      </svg>
    </svg>
  `}var P7,B7,H0,V0=m(()=>{"use strict";k();d2();s5();P7={home:0,down:0,closed:0,in:1,up:1,open:1},B7={loading:"→",unloading:"←",oscillating:"↔"};H0=c`
  .mimic { align-self: center; width: 100%; max-width: 480px; }
  .mimic text { dominant-baseline: central; }
  .chamber { fill: var(--wash); stroke: var(--steel); stroke-width: 3; }
  .rail { fill: none; stroke: var(--steel); stroke-linejoin: round; stroke-width: 2; }
  .guide { fill: var(--line); }
  .label { fill: var(--muted); font-size: 12px; }
  .label.end { text-anchor: end; }
  .part { fill: var(--accent); stroke: var(--accent); stroke-width: 1.5; transition: transform 0.5s ease-in-out; }
  .part:not(.loader_1, .loader_2) { --accent: color-mix(in srgb, var(--text) 72%, var(--paper)); }
  .part circle { fill: var(--paper); stroke-dasharray: none; }
  .part text { fill: var(--paper); stroke: none; font-size: 14px; font-weight: 700; text-anchor: middle; }
  .part:is(.between, .unknown) { fill: var(--paper); stroke-dasharray: 4 3; }
  .part:is(.between, .unknown) text { fill: var(--accent); }
  .part.unknown { opacity: 0.4; }
  g.oscillating { animation: sway 0.7s ease-in-out infinite alternate; }
  @keyframes sway { from { transform: translateX(-6px); } to { transform: translateX(4px); } }
`});var L0,T7,U1,M0=m(()=>{"use strict";U();k();G();Q();V0();a2();b();s5();d1();a1();x5();C1();L0={load:C5,unload:J2,oscillate:Y2},T7={loading:C5,unloading:J2,oscillating:Y2,manual:H5},U1=class extends q{constructor(){super(...arguments);this.question=new N1(this);this.requests=0}static{this.model="buz"}static getConfigForm(){return $(A1("buz"))}willUpdate(){super.willUpdate(),this.device?.status!=="live"&&this.question.subject&&this.question.close()}aside(H){let{activity:V,loaded:M,unloaded:e}=H.state;if(H.status!=="live"||!V)return n;let r=V==="idle"&&(M&&"loaded"||e&&"unloaded");return a`
      <span class="chip activity ${Y3(H)?"moving":""}" role="status">
        ${s(T7[String(V)]??U5)}
        ${this.locale.word("loader.activity",r||String(V))}
      </span>
    `}readings(H){let{locale:V}=this,M=a`
      <p class="notice">
        ${s(H5)}
        <span><b>${V.text("loader.activity.manual")}</b><small>${V.text("loader.manual")}</small></span>
      </p>
    `,e=J3.map(r=>a`
        <div>
          <dt>${V.text(`loader.${r}`)}</dt>
          <dd>${V.text(`loader.position.${n2(H,r)}`)}</dd>
        </div>`);return a`
      ${this.alarms(H)}${H.state.activity==="manual"?M:n}
      ${C0(H,V)}
      <dl class="positions">${e}</dl>
    `}controls(){let{device:H}=this;if(H?.status==="disabled")return a`<p class="notice">${this.locale.text("loader.no_commands")}</p>`;let V=H?.listening?this.listening("loader.no_commands"):this.buttons();return a`${H?this.interlock(H):n}${V}`}buttons(){let{device:H,locale:V}=this,{subject:M}=this.question;if(!this.config.device_id||H?.controllable===!1)return n;if(H?.commands.length&&!H.commands.some(({key:r})=>r==="stop"))return n;let e=r=>a`
      <button class="button" aria-expanded=${M===r}
        ?disabled=${H?.status!=="live"||this.waiting!==void 0} @click=${()=>this.ask(r)}>
        ${s(L0[r])}${V.text(`loader.${r}`)}
      </button>
    `;return a`
      <div class="motions">${Object.keys(L0).map(e)}</div>
      <div class="stop">
        <button class="button" @click=${()=>this.run("rs485_bridge.stop")}>
          ${s(Q5)}${V.text(this.waiting==="rs485_bridge.stop"?"loader.stopping":"loader.stop")}
        </button>
        ${E1(this.failure)}
      </div>
      ${H&&M?this.confirmation(H,M):n}
    `}interlock(H){let V=g(H,"interlock");if(!V)return n;let M=H.status==="live"?H.state.interlock:null,e=M?"loader.locked":"loader.unlocked",r=a`
      <button class="button" @click=${()=>M?this.ask("release"):this.setInterlock(H,!0)}>
        ${this.locale.text(M?"loader.release":"loader.engage")}
      </button>
    `,t=V.lock_entity_id??V.entity_id,i=H.controllable&&!H.listening&&V.writable&&t,o=M?N5:W5,d=typeof M=="boolean";return a`
      <div class="notice interlock ${M?"engaged":""}">
        ${s(d?o:I5)}
        <b>${this.locale.text(d?e:"loader.lock_unknown")}</b>
        ${i?r:n}
      </div>
    `}confirmation(H,V){let{locale:M}=this,e=H.commands.find(({key:i})=>i===V)?.arguments??[],r=({key:i,min:o,max:d})=>a`
      <label>
        <small>${M.word("name",i)}</small>
        <input name=${i} type="number" min=${o??1} max=${d??255}
          placeholder=${x(H,i==="speed"?"oscillation_speed":i)??""} />
      </label>
    `,t={question:M.text(`loader.ask.${V}`),consequence:M.text(V==="release"?"loader.may_move":"loader.will_move"),fields:e.length?a`<div class="fields">${e.map(r)}</div>`:n};return this.question.form(M,t,i=>this.confirm(i,H,V))}ask(H){this.failure=void 0,this.question.ask(H)}confirm(H,V,M){if(this.renderRoot.querySelector(".stop button")?.focus(),M==="release")return this.setInterlock(V,!1);let e=[...H].filter(([,r])=>r);return this.run(`rs485_bridge.${M}`,Object.fromEntries(e.map(([r,t])=>[r,Number(t)])))}setInterlock(H,V){let{lock_entity_id:M,entity_id:e}=g(H,"interlock")??{},[r,t]=M?["lock.lock","lock.unlock"]:["switch.turn_on","switch.turn_off"];return this.run(V?r:t,{},{entity_id:M??e})}async run(H,V={},M={device_id:this.config.device_id}){let e=++this.requests;this.question.close(),this.failure=void 0,this.waiting=H;let r=await F1(this.hass,H,M,V);e===this.requests&&(this.failure=r,this.waiting=void 0)}static{this.styles=[y,H0,I2,c`
      .activity.moving { background: var(--accent); color: var(--paper); }
      .positions { display: grid; grid-template-columns: 1fr 1fr; gap: 0 24px; }
      .positions div { display: flex; align-items: baseline; justify-content: space-between; gap: 6px; padding: 2px 0; border-bottom: 1px solid var(--line); white-space: nowrap; }
      .positions dd { font-weight: 500; }
      .interlock { min-height: 52px; padding: 4px 4px 4px 12px; }
      .interlock b { flex: 1; }
      .interlock.engaged { background: color-mix(in srgb, var(--warning-color) 22%, transparent); }
      .interlock .button { background: var(--paper); }
      .motions { display: grid; grid-template-columns: repeat(3, 1fr); gap: 8px; }
      .motions .button { flex-direction: column; gap: 0; padding: 6px 4px; }
      .motions [aria-expanded="true"] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
      .stop { position: sticky; z-index: 1; top: calc(var(--header-height, 56px) + 8px); bottom: 8px; display: grid; gap: 8px; border-radius: 10px; background: var(--paper); }
      .stop .button { min-height: 56px; border: 0; background: #c62828; color: #fff; font-size: 1.25rem; font-weight: 700; }
    `]}};Z([h()],U1.prototype,"failure",2),Z([h()],U1.prototype,"waiting",2)});function p1(L,C,H){if(!(C>L))return[L];let V=(C-L)/H,M=10**Math.floor(Math.log10(V)),e=M*([1,2,5].find(t=>t*M>=V)??10),r=Math.ceil(L/e);return Array.from({length:Math.floor(C/e)-r+1},(t,i)=>(r+i)*e)}var p2=m(()=>{"use strict"});function r0(L,C,H){let{line:V,own:M,limit:e,now:r,days:t}=L,i=[...V,...M].map(([,l])=>l).filter(l=>l!==null);e!==null&&i.push(e);let o=i.reduce((l,S)=>Math.min(l,S),i[0]??0)-e0,d=i.reduce((l,S)=>Math.max(l,S),o)+e0,A=l=>Math.max(G1,G2-(r-l)/(t*m2)*(G2-G1)).toFixed(1),p=l=>(Z5-(Number(l)-o)/(d-o)*(Z5-R7)).toFixed(1),v=V.map(([l,S],K1)=>{let T5=typeof V[K1-1]?.[1]=="number";return S===null?T5?`H${A(l)}`:"":T5?`H${A(l)}V${p(S)}`:`M${A(l)} ${p(S)}`}),u=p1(C.fromNative(o),C.fromNative(d),5).map(l=>O`
      <path class="grid" d="M${G1} ${p(C.toNative(l))}H${G2}" />
      <text class="degrees" x=${G1-4} y=${p(C.toNative(l))}>${H.number(l)}°</text>`),P=Array.from({length:t+1},(l,S)=>{let K1=S?H.text("trend.hours_ago",{hours:S*24}):H.text("trend.now");return O`<text class="time ${S?"":"now"}" x=${A(r-S*m2)} y=${Z5+12}>${K1}</text>`});return a`
    <svg class="trend" viewBox="0 0 316 148" role="img" aria-label=${H.text("trend.title")}>
      ${u}${P}
      ${e===null?n:O`<path class="limit" d="M${G1} ${p(e)}H${G2}" />
                <text class="limit" x=${G1+4} y=${Number(p(e))-7}>${H.text("silo.limit",{limit:H.quantity(e,C)})}</text>`}
      <path class="line" d=${v.join("")} />
      <polyline class="own" points=${M.map(([l,S])=>`${A(l)},${p(S)}`).join(" ")} />
      ${M.map(([l,S])=>O`<circle cx=${A(l)} cy=${p(S)} r="3.5" />`)}
    </svg>
  `}var m2,G1,G2,R7,Z5,e0,t0,i0=m(()=>{"use strict";k();p2();m2=864e5,[G1,G2,R7,Z5]=[28,310,8,128],e0=2;t0=c`
  .trend { display: block; width: 100%; max-width: 520px; overflow: visible; fill: none; font-size: 10px; }
  .trend text { fill: var(--muted); dominant-baseline: central; }
  .trend .degrees, .trend .time.now { text-anchor: end; }
  .trend .time { text-anchor: middle; }
  .trend .grid { stroke: var(--line); }
  .trend path.limit { stroke: var(--alarm); }
  .trend text.limit { fill: var(--alarm); }
  .trend .line { stroke: var(--steel); stroke-linejoin: round; stroke-width: 2; }
  .trend .own { stroke: var(--accent); stroke-dasharray: 4 3; stroke-width: 2; }
  .trend circle { fill: var(--accent); }
`});async function o0(L,C,H){return((await L.callWS({type:"history/history_during_period",start_time:new Date(H).toISOString(),entity_ids:[C],minimal_response:!0,no_attributes:!0}))[C]??[]).map(({s:M,lu:e})=>{let r=Number.parseFloat(M);return[Math.max(H,e*1e3),Number.isFinite(r)?r:null]})}var a0=m(()=>{"use strict"});var A0,F7,W,d0=m(()=>{"use strict";k();G();i0();B1();b();a0();C1();A0=3,F7=5*6e4,W=class extends F{constructor(){super(...arguments);this.limit=null;this.live=!1;this.samples=[]}get key(){let H=`temperature_${this.sensor.number}`;return g(this.sensor.cable,H)?.entity_id?H:"maximum"}willUpdate(){let H=g(this.sensor.cable,this.key)?.entity_id,V=this.asked!==void 0&&this.asked.entityId===H;V&&Date.now()-Number(this.asked?.time)<F7||(V||(this.samples=[]),this.asked={entityId:H,time:Date.now()},H&&this.load(H))}render(){let{locale:H,sensor:V,unit:M,limit:e,live:r}=this,t=Date.now(),{temperature:i,rise:o}=V,d=r?[[t,x(V.cable,this.key)]]:[],A=this.samples.length?[...this.samples,...d]:[],p=r?t:Date.parse(String(V.cable.state.time)),v=i===null?[]:[[p,i]];i!==null&&o!==null&&v.unshift([p-m2,i-o]);let u=H.text(this.key==="maximum"?"trend.of_cable":"trend.of_sensor",{cable:V.cable.index??""});return a`
      ${r0({line:A,own:v,limit:e,now:t,days:A0},M,H)}
      <p>
        ${v.length?a`<small><i class="own"></i>${H.text(v.length>1?"trend.own":"trend.own_now")}</small>`:n}
        <small>${A.length?a`<i></i>${u}`:H.text("trend.no_history")}</small>
      </p>
    `}async load(H){let{asked:V,hass:M}=this,e=R.of(M,this.sensor.cable,this.key),r=await o0(M,H,Date.now()-A0*m2).catch(()=>[]);V===this.asked&&(this.samples=r.map(([t,i])=>[t,i===null?null:e.toNative(i)]))}static{this.styles=[y,t0,c`
      :host { height: auto; }
      p { display: flex; flex-wrap: wrap; gap: 0 16px; }
      i { display: inline-block; width: 16px; margin-right: 6px; border-top: 2px solid var(--steel); vertical-align: middle; }
      i.own { border-top: 2px dashed var(--accent); }
    `]}};Z([w({attribute:!1})],W.prototype,"hass",2),Z([w({attribute:!1})],W.prototype,"locale",2),Z([w({attribute:!1})],W.prototype,"unit",2),Z([w({attribute:!1})],W.prototype,"sensor",2),Z([w({attribute:!1})],W.prototype,"limit",2),Z([w({type:Boolean})],W.prototype,"live",2),Z([h()],W.prototype,"samples",2)});var D7,E,n0=m(()=>{"use strict";U();k();G();Q();a2();b();r2();d1();C1();D7={rising:{calm:Y5,tripped:K5},falling:{calm:J5,tripped:X5}},E=class extends F{constructor(){super(...arguments);this.reachable=!1;this.saving=!1}render(){let H=V=>a`<li>${this.row(V)}${this.editing?.number===V.number?this.form(this.editing):n}</li>`;return a`<ul>${f1(this.tank).map(H)}</ul>`}row(H){let{locale:V}=this,{number:M,enabled:e,rising:r,tripped:t}=H,i=g(this.tank,`setpoint_${M}`),o=this.reachable&&this.tank.controllable&&i?.writable&&r!==null,d=this.editing?.number===M,A=r?"rising":"falling";return a`
      <button id="row-${M}" class="row ${e?"":"muted"} ${t?"tripped":""}"
        ?disabled=${!o} aria-expanded=${d}
        @click=${()=>this.edit(d?void 0:H)}>
        <span class="unseen">${V.text("tank.setpoint",{number:M})}</span>
        <span class="muted" aria-hidden="true">${M}</span>
        ${r===null?n:s(D7[A][t?"tripped":"calm"])}
        <b>${V.quantity(H.level,this.unit)}</b>
        <small>${r===null?n:V.text(e?`tank.${A}`:"tank.unused")}</small>
        ${t?a`<b class="state">${V.text("alarm")}</b>`:n}
        ${o?a`<span class="muted">${s(G5)}</span>`:n}
      </button>
    `}form(H){let{locale:V,unit:M}=this,{min:e=0,max:r=65535}=g(this.tank,`setpoint_${H.number}`)??{};return a`
      <form @submit=${t=>this.save(t,H)}
        @keydown=${t=>t.key==="Escape"&&this.edit(void 0)}>
        <div class="fields">
          <label>
            <small>${V.text("tank.level")}, ${V.symbol(M)}</small>
            <input name="level" type="number" required step="any"
              min=${M.fromNative(e)} max=${M.fromNative(r).toFixed(M.decimals)}
              value=${H.level===null?"":M.fromNative(H.level).toFixed(M.decimals)} />
          </label>
          <label>
            <small>${V.text("tank.direction")}</small>
            <select name="direction">
              <option value="rising" ?selected=${H.rising}>${V.text("tank.rising")}</option>
              <option value="falling" ?selected=${!H.rising}>${V.text("tank.falling")}</option>
            </select>
          </label>
        </div>
        <label class="check"><input name="enabled" type="checkbox" ?checked=${H.enabled} />${V.text("tank.in_use")}</label>
        <div class="fields">
          <button class="button" type="button" @click=${()=>this.edit(void 0)}>${V.text("cancel")}</button>
          <button class="button primary" ?disabled=${this.saving||!this.reachable}>${V.text(this.saving?"saving":"save")}</button>
        </div>
        ${E1(this.failure)}
      </form>
    `}async edit(H){let V=`#row-${this.editing?.number}`;this.editing=H,this.failure=void 0,await this.updateComplete,this.renderRoot.querySelector(H?"input":V)?.focus(),this.renderRoot.querySelector("input")?.select()}async save(H,V){H.preventDefault();let M=H.target,e=M.elements.namedItem("level"),r=new FormData(M),t={};if(e.value!==e.defaultValue&&(t.level=Math.round(this.unit.toNative(e.valueAsNumber))),r.has("enabled")!==V.enabled&&(t.enabled=!V.enabled),r.get("direction")==="rising"!==V.rising&&(t.direction=r.get("direction")),Object.keys(t).length===0)return this.edit(void 0);this.saving=!0;let i={device_id:this.tank.device_id},o=await F1(this.hass,"rs485_bridge.set_setpoint",i,{setpoint:V.number,...t});this.saving=!1,o?(this.editing=V,this.failure=o):this.editing===V&&await this.edit(void 0)}static{this.styles=[y,c`
      :host { height: auto; }
      li { position: relative; }
      li + li { border-top: 1px solid var(--line); }
      .row { display: flex; align-items: center; gap: 8px; width: 100%; min-height: 42px; padding: 0 8px; white-space: nowrap; }
      .row > .icon { font-size: 10px; }
      .row:hover:enabled { box-shadow: inset 0 0 0 100px var(--wash); }
      .row b { min-width: 5em; text-align: right; }
      .row small { flex: 1; overflow: hidden; text-overflow: ellipsis; }
      .tripped { background: color-mix(in srgb, var(--error-color) 12%, transparent); color: var(--alarm); }
      .row .state { min-width: 0; }
      form { display: grid; gap: 10px; padding: 4px 8px 12px; }
      .check { display: flex; align-items: center; gap: 8px; min-height: 32px; }
      [type="checkbox"] { width: 20px; height: 20px; margin: 0; accent-color: var(--accent); }
    `]}};Z([w({attribute:!1})],E.prototype,"hass",2),Z([w({attribute:!1})],E.prototype,"locale",2),Z([w({attribute:!1})],E.prototype,"unit",2),Z([w({attribute:!1,hasChanged:()=>!0})],E.prototype,"tank",2),Z([w({type:Boolean})],E.prototype,"reachable",2),Z([h()],E.prototype,"editing",2),Z([h()],E.prototype,"saving",2),Z([h()],E.prototype,"failure",2)});var Q2,p0=m(()=>{M1();U2();Q2=I1(class extends n1{constructor(L){if(super(L),L.type!==W1.ATTRIBUTE||L.name!=="class"||L.strings?.length>2)throw Error("`classMap()` can only be used in the `class` attribute and must be the only part in the attribute.")}render(L){return" "+Object.keys(L).filter(C=>L[C]).join(" ")+" "}update(L,[C]){if(this.st===void 0){this.st=new Set,L.strings!==void 0&&(this.nt=new Set(L.strings.join(" ").split(/\s/).filter(V=>V!=="")));for(let V in C)C[V]&&!this.nt?.has(V)&&this.st.add(V);return this.render(C)}let H=L.element.classList;for(let V of this.st)V in C||(H.remove(V),this.st.delete(V));for(let V in C){let M=!!C[V];M===this.st.has(V)||this.nt?.has(V)||(M?(H.add(V),this.st.add(V)):(H.remove(V),this.st.delete(V)))}return T}})});var u5=m(()=>{p0()});function c5(L){return(L/255)**2.2}var $7,m0,_7,E7,Q1,S5=m(()=>{"use strict";$7={temperature:{light:["#f2f8fd","#e4f0f8","#d6eaee","#d2e7d2","#ebdb92","#f6a04d","#d4433a","#6b1049"],dark:["#171e2b","#1b293d","#20384e","#284a52","#62602f","#ab671e","#f4564c","#ffb8cb"]},rise:{light:["#5d9bd0","#9cc6e4","#cfe2ef","#f1f1ee","#f1dfa6","#f6a04d","#d4433a","#6b1049"],dark:["#4d8ac2","#35699c","#2e4a66","#2c2e33","#5a522c","#ab671e","#f4564c","#ffb8cb"]}},m0=6,_7=5,E7={temperature:35,rise:3},Q1=class{constructor(C,H,V){this.ramp=$7[C][H?"dark":"light"],this.limit=V??E7[C];let M=C==="rise"?2*this.limit/m0:_7;this.low=this.limit-m0*M,this.high=this.limit+M}get gradient(){return`linear-gradient(to right, ${this.ramp.join()})`}place(C){return Math.min(1,Math.max(0,(C-this.low)/(this.high-this.low)))}paint(C){let H=this.place(C)*(this.ramp.length-1),V=Math.min(Math.floor(H),this.ramp.length-2),M=o=>{let d=A=>Number.parseInt(this.ramp[A]?.slice(o,o+2)??"",16);return Math.round(d(V)+(d(V+1)-d(V))*(H-V))},[e,r,t]=[M(1),M(3),M(5)],i=.2126*c5(e)+.7152*c5(r)+.0722*c5(t);return{background:`rgb(${e} ${r} ${t})`,color:i>.18?"#000":"#fff"}}}});function l0(L,C,H,V){let M=X(L),[e,r]=e1.map(o=>J(M.flat(),o)),t=R.of(H,L.owner,"maximum",1),i=x(L.owner,z[C].limit);return{silo:L,measure:C,cables:M,hottest:e,fastest:Number(r?.rise)>0?r:void 0,locale:V,units:{temperature:t,rise:t.difference,depth:R.chosen(H,"m",Number.isInteger(M[0]?.[1]?.depth??0)?0:1)},limit:i,scale:new Q1(C,H.themes.darkMode,i)}}function l2(L,{locale:C,units:H}){return`${T1(L,C)}, ${C.quantity(L.depth,H.depth)}`}function v2(L,{locale:C,silo:H,units:V,hottest:M,fastest:e}){let r=H.unit.listening?"silo.cable_unheard":"silo.cable_lost",t=L.failed&&B(L.cable)?r:"silo.sensor_failed",i=C.quantity(L.rise,V.rise,!0);return[L.failed?C.text(t):C.quantity(L.temperature,V.temperature),L.rise!==null&&C.text("silo.in_a_day",{rise:i}),L===M&&C.text("silo.hottest"),L===e&&C.text("silo.fastest")].filter(Boolean).join(" · ")}var h5=m(()=>{"use strict";R1();B1();b();t1();S5()});function v0(L,C){let{locale:H,silo:V,measure:M,cables:e,selected:r,units:t}=L,i=e.reduce((p,v)=>v.length>p.length?v:p),o=r??L.hottest??i[0],d=p=>a`<th scope="col" class=${B(p)?"lost":""}>${p.index}</th>`,A=({depth:p},v)=>a`
    <tr>
      <th scope="row">${H.number(t.depth.fromNative(p),t.depth.decimals)}</th>
      ${e.map(u=>W7(L,u[v],o,C))}
    </tr>
  `;return a`
    <div class="silo" style=${_({"--cables":e.length})}>
      <div class="roof">${H.text("silo.cable")}</div>
      <table role="grid" aria-label=${H.text(`silo.${M}`)}
        @keydown=${p=>I7(p,L)}>
        <tr>
          <th scope="col"><span class="unseen">${H.text("silo.depth")}</span>${H.symbol(t.depth)}</th>
          ${V.cables.map(d)}
        </tr>
        ${i.map(A)}
      </table>
    </div>
  `}function W7(L,C,H,V){if(!C)return a`<td></td>`;let{locale:M,measure:e}=L,r=C[e],t=A=>r===null?D1:M.number(L.units[e].fromNative(r),A,e==="rise"),[i,o]=[C===L.hottest,C===L.fastest],d=`${l2(C,L)}: ${v2(C,L)}`;return a`
    <td role="gridcell"
      class=${Q2({sensor:!0,failed:C.failed,marked:i||o})}
      style=${_(r===null?{}:L.scale.paint(r))}
      tabindex=${C===H?0:-1}
      aria-selected=${C===L.selected}
      aria-label=${d} title=${d}
      @focus=${()=>V(C)}>
      <div>
        ${C.failed?s(S2):a`<span class="fine">${t(1)}</span><span class="whole">${t(0)}</span>`}
        ${i?a`<i class="mark hottest">${s(h2)}</i>`:n}
        ${o?a`<i class="mark fastest">${s(c2)}</i>`:n}
      </div>
    </td>
  `}function x0({locale:L,measure:C,scale:H,limit:V,units:M}){let e=M[C],r=C==="rise",t=A=>_({left:`${H.place(A)*100}%`}),i=p1(e.fromNative(H.low),e.fromNative(H.high),7),o=i.every(Number.isInteger)?0:1,d=i.map(A=>a`<small style=${t(e.toNative(A))}>${L.number(A,o,r)}°</small>`);return a`
    <div class="legend">
      <p>
        <small>${L.text(`silo.${C}`)}, ${e.symbol}</small>
        ${V===null?n:a`<small>▾ ${L.text("silo.limit",{limit:L.quantity(V,e,r)})}</small>`}
      </p>
      <div class="ramp" style=${_({background:H.gradient})}>
        ${V===null?n:a`<i style=${t(V)}></i>`}${d}
      </div>
    </div>
  `}function I7(L,{cables:C,selected:H}){let V=N7[L.key];if(!V||!H)return;L.preventDefault();let M=(i,o=0)=>Math.max(0,Math.min(o-1,i)),e=C.findIndex(i=>i.includes(H)),r=M(e+V[0],C.length),t=M(Number(C[e]?.indexOf(H))+V[1],C[r]?.length);L.currentTarget.rows[t+1]?.cells[r+1]?.focus()}var N7,s0,Z0=m(()=>{"use strict";U();k();u5();d2();o1();b();Q();h5();p2();N7={ArrowLeft:[-1,0],ArrowRight:[1,0],ArrowUp:[0,-1],ArrowDown:[0,1],PageUp:[0,-1/0],PageDown:[0,1/0],Home:[-1/0,0],End:[1/0,0]};s0=c`
  .mark { display: inline-grid; place-items: center; width: 16px; height: 16px; border-radius: 50%; background: var(--text); color: var(--paper); font-size: 9px; line-height: 1; vertical-align: middle; }
  .failed, .sensor.failed { background: var(--hatch); box-shadow: inset 0 0 0 1px var(--steel); color: var(--text); }
  .mark.failed { border-radius: 3px; }

  .silo { --axis: 22px; justify-self: center; width: min(100%, var(--cables) * 72px + 90px); }
  .roof {
    margin-left: calc(var(--axis) + 4px);
    padding-top: 12px;
    background: var(--line);
    clip-path: polygon(0 100%, calc(50% - 24px) 0, calc(50% + 24px) 0, 100% 100%);
    font-size: 0.86rem;
    text-align: center;
  }
  table { width: calc(100% + 2px); border-spacing: 2px; table-layout: fixed; font-size: 12px; line-height: 1; }
  th { height: 20px; padding: 0; font-weight: 500; }
  th:first-child { width: var(--axis); padding-right: 4px; color: var(--muted); font-weight: 400; text-align: right; }
  th.lost { text-decoration: line-through; }
  td { position: relative; height: 20px; padding: 0; text-align: center; white-space: nowrap; }
  td div { container-type: inline-size; position: relative; height: 20px; line-height: 20px; }
  .sensor { border-radius: 3px; background: var(--wash); cursor: pointer; scroll-margin: 64px; }
  .marked { z-index: 1; box-shadow: 0 0 0 2px var(--text); font-weight: 700; }
  .sensor[aria-selected="true"] { z-index: 1; outline: 3px solid var(--accent); outline-offset: 0; }
  td .mark { position: absolute; z-index: 2; top: 2px; box-shadow: 0 0 0 1px var(--paper); pointer-events: none; }
  .hottest { left: max(-9px, 50% - 36px); }
  td:nth-child(2) .hottest { left: max(-4px, 50% - 36px); }
  .fastest { right: max(-9px, 50% - 36px); }
  .whole { display: none; }
  @container (width < 50px) {
    td .mark { top: -9px; width: 13px; height: 13px; margin: 0 2px; font-size: 8px; }
  }
  @container (width < 36px) {
    .fine { display: none; }
    .whole { display: inline; font-size: 11px; }
  }

  .legend { padding-bottom: 18px; }
  .legend p { display: flex; justify-content: space-between; gap: 12px; }
  .ramp { position: relative; height: 10px; margin: 8px 10px 0; border-radius: 5px; box-shadow: inset 0 0 0 1px var(--line); }
  .ramp > * { position: absolute; top: 12px; transform: translateX(-50%); }
  .ramp i { top: -7px; border: 5px solid transparent; border-top: 7px solid var(--text); }
`});function x2({owner:L,isRest:C}){return{type:"custom:rs485-silo-card",device_id:L.device_id??void 0,trend:!0,...C&&{cables:"other"}}}var m1,z2=m(()=>{"use strict";U();k();G();Z0();Q();h5();o1();R1();b();t1();d1();a1();C1();m1=class extends q{static{this.model="ukt12"}static{this.defaults={show:"temperature"}}static getConfigForm(){let C=e1.map(H=>({value:H,label:N(`silo.${H}`)}));return $(A1("ukt12","silo"),{name:"show",selector:{select:{options:C}}},{name:"trend",selector:{boolean:{}}})}setConfig(C){super.setConfig(C),this.chosen=e1.find(H=>H===C.show)}connectedCallback(){if(super.connectedCallback(),!this.config?.trend)return;let C=new URLSearchParams(window.location.search).get("show")??this.config.show;this.chosen=e1.find(H=>H===C),this.picked=void 0}willUpdate(){super.willUpdate();let{device:C}=this;C?.status==="live"&&(this.chosen??=this.measure(this.silo(C)))}heading(C){return i1(this.silo(C),this.locale)}aside(C){let H=this.measure(this.silo(C)),V=M=>a`
      <button aria-pressed=${M===H} @click=${()=>this.chosen=M}>
        ${this.locale.text(`silo.${M}`)}
      </button>
    `;return a`<div class="switch" role="group">${e1.map(V)}</div>`}readings(C){let{locale:H}=this,V=this.silo(C),M=this.alarms(C,D2(V,H,this.hass));if(V.cables.length===0)return a`${M}<p class="notice">${H.text("silo.no_cables")}</p>`;let e=l0(V,this.measure(V),this.hass,H);e.selected=this.selected(e);let r=({cable:t,number:i})=>this.picked={cable:t.id,number:i};return a`
      ${M}
      <div class="halves ${this.config.trend?"wide":""}">
        <div>${this.summary(e)}${this.config.trend?this.trend(e):n}</div>
        <div>${v0(e,r)}${this.readout(e)}${x0(e)}</div>
      </div>
    `}silo(C){let{device_id:H,cables:V}=this.config,M=D(C),e=M.find(({owner:r})=>r!==C&&r.device_id===H);return e||V!=="other"?e??S1(C):M.find(({owner:r})=>r===C)??{unit:C,owner:C,cables:[],isRest:!0}}measure(C){let H=this.config.trend?P1(C)[0]?.measure:void 0;return this.chosen??H??"temperature"}selected({silo:C,measure:H,cables:V,hottest:M,fastest:e}){let{picked:r}=this,t=({cable:A,number:p})=>A.id===r?.cable&&p===r.number,d=P1(C).some(A=>A.measure===H&&A.held)&&V[C.cables.findIndex(B)]?.[0]||H==="rise"&&e||M;return V.flat().find(t)??(this.config.trend?d:void 0)}readout(C){let{selected:H}=C,V=H?a`<small>${l2(H,C)}</small><b>${v2(H,C)}</b>`:a`<small>${this.locale.text("silo.hint")}</small>`;return a`<p class="readout ${this.picked?"picked":""}">${V}</p>`}trend(C){let{silo:H,selected:V,units:M}=C;return V?a`
      <section class="selected" aria-label=${this.locale.text("trend.title")}>
        <h3>${l2(V,C)}</h3>
        <p>${v2(V,C)}</p>
        <rs485-sensor-trend .hass=${this.hass} .locale=${this.locale} .sensor=${V}
          .unit=${M.temperature} .limit=${x(H.owner,"temperature_limit")}
          ?live=${H.unit.status==="live"}></rs485-sensor-trend>
      </section>
    `:n}summary({silo:C,cables:H,hottest:V,fastest:M,units:e}){let{locale:r}=this,t=H.flat(),i=J(t,"rise")?.rise??null,o=t.filter(p=>p.failed).length,d=t2(C,r),A=r.text(i===null?"silo.too_early":"silo.not_rising");return a`
      <dl class="facts">
        <div>
          <dt><i class="mark">${s(h2)}</i> ${r.text("silo.hottest")}</dt>
          <dd>
            ${r.quantity(V?.temperature??null,e.temperature)}
            <small>${V&&T1(V,r)}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark">${s(c2)}</i> ${r.text("silo.fastest")}</dt>
          <dd>
            ${r.quantity(i,e.rise,!0)}
            <small>${M?T1(M,r):A}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark failed">${s(S2)}</i> ${r.text("silo.failed")}</dt>
          <dd>${o}<small>${r.text("silo.of_sensors",{count:t.length})}</small></dd>
        </div>
      </dl>
      ${d?a`<p class="lost">${s(E5)} <b>${d}</b></p>`:n}
    `}static{this.styles=[y,s0,c`
      .switch { display: flex; padding: 2px; border-radius: 10px; background: var(--wash); }
      .switch button { min-height: 34px; padding: 0 12px; border-radius: 8px; color: var(--muted); }
      .switch [aria-pressed="true"] { background: var(--paper); box-shadow: 0 0 0 1px var(--line); color: var(--text); font-weight: 500; }

      .halves, .halves > div { display: grid; grid-template-columns: 100%; gap: 14px; align-content: start; }
      @container (width > 760px) {
        .halves.wide { grid-template-columns: minmax(300px, 2fr) minmax(0, 3fr); gap: 32px; }
      }
      .selected { display: grid; gap: 4px; padding-top: 12px; border-top: 1px solid var(--line); }
      .lost { color: var(--alarm); }

      .facts { grid-template-columns: 1fr 1fr auto; }
      .facts dt { display: flex; align-items: center; gap: 5px; white-space: nowrap; }
      .readout { display: grid; place-content: center; min-height: 3em; margin: -6px 0; line-height: 1.35; text-align: center; }
      .readout.picked { position: sticky; z-index: 3; bottom: 0; background: var(--paper); }
    `]}};Z([h()],m1.prototype,"chosen",2),Z([h()],m1.prototype,"picked",2)});var U7,u0,c0,z1,l1,G7,S0,h0,q2,f0=m(()=>{M1();({I:U7}=l3),u0=L=>L,c0=()=>document.createComment(""),z1=(L,C,H)=>{let V=L._$AA.parentNode,M=C===void 0?L._$AB:C._$AA;if(H===void 0){let e=V.insertBefore(c0(),M),r=V.insertBefore(c0(),M);H=new U7(e,r,L,L.options)}else{let e=H._$AB.nextSibling,r=H._$AM,t=r!==L;if(t){let i;H._$AQ?.(L),H._$AM=L,H._$AP!==void 0&&(i=L._$AU)!==r._$AU&&H._$AP(i)}if(e!==M||t){let i=H._$AA;for(;i!==e;){let o=u0(i).nextSibling;u0(V).insertBefore(i,M),i=o}}}return H},l1=(L,C,H=L)=>(L._$AI(C,H),L),G7={},S0=(L,C=G7)=>L._$AH=C,h0=L=>L._$AH,q2=L=>{L._$AR(),L._$AA.remove()}});var g0,s2,O0=m(()=>{M1();U2();f0();g0=(L,C,H)=>{let V=new Map;for(let M=C;M<=H;M++)V.set(L[M],M);return V},s2=I1(class extends n1{constructor(L){if(super(L),L.type!==W1.CHILD)throw Error("repeat() can only be used in text expressions")}dt(L,C,H){let V;H===void 0?H=C:C!==void 0&&(V=C);let M=[],e=[],r=0;for(let t of L)M[r]=V?V(t,r):r,e[r]=H(t,r),r++;return{values:e,keys:M}}render(L,C,H){return this.dt(L,C,H).values}update(L,[C,H,V]){let M=h0(L),{values:e,keys:r}=this.dt(C,H,V);if(!Array.isArray(M))return this.ut=r,e;let t=this.ut??=[],i=[],o,d,A=0,p=M.length-1,v=0,u=e.length-1;for(;A<=p&&v<=u;)if(M[A]===null)A++;else if(M[p]===null)p--;else if(t[A]===r[v])i[v]=l1(M[A],e[v]),A++,v++;else if(t[p]===r[u])i[u]=l1(M[p],e[u]),p--,u--;else if(t[A]===r[u])i[u]=l1(M[A],e[u]),z1(L,i[u+1],M[A]),A++,u--;else if(t[p]===r[v])i[v]=l1(M[p],e[v]),z1(L,M[A],M[p]),p--,v++;else if(o===void 0&&(o=g0(r,v,u),d=g0(t,A,p)),o.has(t[A]))if(o.has(t[p])){let P=d.get(r[v]),l=P!==void 0?M[P]:null;if(l===null){let S=z1(L,M[A]);l1(S,e[v]),i[v]=S}else i[v]=l1(l,e[v]),z1(L,M[A],l),M[P]=null;v++}else q2(M[p]),p--;else q2(M[A]),A++;for(;v<=u;){let P=z1(L,i[u+1]);l1(P,e[v]),i[v++]=P}for(;A<=p;){let P=M[A++];P!==null&&q2(P)}return this.ut=r,S0(L,i),T}})});var f5=m(()=>{O0()});function z7(L,C){let H=({concern:M})=>M?.urgency??0,V=({hottest:M,scale:e})=>Math.round((M??e.limit)-e.limit);return H(C)-H(L)||V(C)-V(L)||L.name.localeCompare(C.name,void 0,{numeric:!0})}var Q7,q1,b0=m(()=>{"use strict";U();k();G();f5();d2();S5();Q();n5();R1();b();t1();d1();a1();z2();C1();Q7={alarm:I,outage:b1,fault:O1,disabled:k1},q1=class extends Y{constructor(){super(...arguments);this.showsAll=!1}static getStubConfig(){return{}}static getConfigForm(){return $({name:"most",selector:{number:{min:1,mode:"box"}}})}render(){let{locale:H}=this,{devices:V}=this.feed,e=(V?.filter(({model:d})=>d==="ukt12")??[]).flatMap(D).map(d=>this.tileOf(d));e.sort(z7);let r=!this.showsAll&&this.config.most||1/0,t=e.filter(({concern:d},A)=>d||A<r),i=e.filter(({concern:d})=>d?.kind==="alarm").length,o=a`
      <button class="button" @click=${()=>this.showsAll=!0}>
        ${H.text("silos.show_all",{count:e.length})}
      </button>
    `;return a`
      <ha-card>
        <header>
          <h2>${this.config.title||H.text("view.silos")}</h2>
          ${i?_1(H.text("in_alarm",{count:i})):n}
        </header>
        ${e.length?n:a`<p class="notice">${H.text(V?"silos.none":"waiting")}</p>`}
        <div class="tiles">${s2(t,({silo:d})=>h1(d),d=>this.tile(d))}</div>
        ${t.length<e.length?o:n}
      </ha-card>
    `}tileOf(H){let V=x(H.owner,"temperature_limit");return{silo:H,name:i1(H,this.locale),concern:F3(H,this.locale),hottest:r1(H,"temperature"),scale:new Q1("temperature",this.hass.themes.darkMode,V)}}tile({silo:H,name:V,concern:M,hottest:e,scale:r}){let{locale:t}=this,i=h1(H),o=this.unit(H.owner,"maximum",1),d=r1(H,"rise"),A=u=>_(typeof u=="number"?r.paint(u):{background:"var(--hatch)"}),p=X(H).map(u=>a`<i style=${A(J(u,"temperature")?.temperature)}></i>`),v=()=>{if(this.config.silo_views)return F2(i);this.opened=this.opened===i?void 0:i,this.card=void 0};return a`
      <button class="tile ${M?.kind??""} ${H.unit.status==="live"?"":"dead"}"
        aria-expanded=${this.config.silo_views?n:this.opened===i}
        ?disabled=${!H.owner.device_id} @click=${v}>
        <b class="name">${V}</b>
        ${H.owner===H.unit?n:a`<small class="name">${H.unit.name}</small>`}
        <span class="readings">
          <span class="figures">
            <b class="hottest" style=${A(e)}>${t.quantity(e,o)}</b>
            <small>${d===null?n:t.text("silo.in_a_day",{rise:t.quantity(d,o.difference,!0)})}</small>
          </span>
          <span class="cables" aria-hidden="true">${p}</span>
        </span>
        ${M?a`<span class="concern">${s(Q7[M.kind])}${M.what}</span>`:n}
      </button>
      ${this.opened===i?this.details(H):n}
    `}details(H){return this.card||(this.card=new m1,this.card.setConfig(x2(H))),this.card.hass=this.hass,this.card}static{this.styles=[y,c`
      /* Dense flow closes the row, so an opened silo falls beneath it. */
      .tiles { display: grid; grid-auto-flow: dense; grid-template-columns: repeat(auto-fill, minmax(clamp(132px, 15%, 180px), 1fr)); gap: 8px; }
      .tiles:empty { display: none; }
      rs485-silo-card { grid-column: 1 / -1; }
      .tile { display: flex; flex-direction: column; gap: 2px; min-width: 0; padding: 8px 10px; border: 1px solid var(--line); border-radius: 10px; line-height: 1.3; }
      .tile:hover:enabled { box-shadow: inset 0 0 0 200px var(--wash); }
      .tile.alarm { border-color: var(--alarm); outline: 1px solid var(--alarm); background: color-mix(in srgb, var(--error-color) 9%, transparent); }
      .tile.outage, .tile.fault { border-color: var(--warning-color); background: color-mix(in srgb, var(--warning-color) 10%, transparent); }
      .tile.dead { border-style: dashed; }
      .tile:focus-visible { outline: 2px solid var(--text); }
      .name { overflow-wrap: anywhere; }
      .readings { gap: 5px; width: 100%; margin: 2px 0; }
      .figures { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 8px; }
      .hottest { padding: 2px 7px; border-radius: 6px; font-size: 1.25rem; white-space: nowrap; }
      .cables { display: flex; gap: 2px; }
      .cables i { flex: 0 1 20px; height: 10px; border-radius: 2px; box-shadow: inset 0 0 0 1px var(--line); }
      .concern { display: flex; gap: 4px; font-size: 0.86rem; font-weight: 500; }
      .alarm .concern { color: var(--alarm); }
    `]}};Z([h()],q1.prototype,"showsAll",2),Z([h()],q1.prototype,"opened",2)});function y0(L,C){let H={left:2,width:44,floor:91,span:82,tallest:C},V=P0(L).map(M=>O`
      <g class="setpoint ${M.tripped?"tripped":""}" transform="translate(0 ${Z2(H,L,M.level)})">
        <path class="rule" d="M2 0H46" />${T0(53,M)}
      </g>`);return a`<svg class="vessel" viewBox="0 0 59 96" width="59" aria-hidden="true">${B0(H,L)}${V}</svg>`}function w0(L,C,H){let V={left:42,width:76,floor:228,span:204,tallest:e2(L)},M=p1(0,C.fromNative(V.tallest),6),e=M.map(o=>O`
      <g class="tick" transform="translate(0 ${Z2(V,L,C.toNative(o))})">
        <path d="M37 0H42" /><text x="34">${H.number(o,Number(M[1])<1?1:0)}</text>
      </g>`),r=P0(L).sort((o,d)=>d.level-o.level),t=-1/0,i=r.map((o,d)=>{let A=Z2(V,L,o.level),p=V.floor-(r.length-1-d)*k0;return t=Math.min(p,Math.max(A,t+k0)),O`
      <g class="setpoint ${o.tripped?"tripped":""}">
        <path class="rule" d="M42 ${A}H120L127 ${t}" />
        <g transform="translate(0 ${t})">${T0(133,o)}<text x="141">${o.number}</text></g>
      </g>`});return a`
    <svg class="vessel" viewBox="0 0 150 238" aria-hidden="true">
      <g class="tick"><text x="34" y="8">${H.symbol(C)}</text></g>
      ${B0(V,L)}${e}${i}
    </svg>
  `}function P0(L){return f1(L).flatMap(({level:C,...H})=>H.enabled&&C!==null?[{...H,level:C}]:[])}function Z2({floor:L,span:C,tallest:H},V,M){return L-Math.max(0,Math.min(M,e2(V)))/H*C}function B0(L,C){let{left:H,width:V,floor:M}=L,e=x(C,"level"),r=Z2(L,C,1/0),t=Z2(L,C,e??0),i=x(C,"full_level")?`q${-V/2} ${-V/3.4} ${-V} 0`:"",o=`M${H} ${r}V${M}h${V}V${r}${i}`;return O`
    <path class="inside" d=${o} />
    ${e===null?O`<text class="unknown" x=${H+V/2} y=${(r+M)/2}>?</text>`:O`<rect class="liquid" x=${H} y=${t} width=${V} height=${M-t} />
              <path class="surface" d="M${H} ${t}h${V}" />`}
    <path class="wall" d=${o} />
    ${i?n:O`<path class="wall open" d="M${H} ${r}v-8m${V} 8v-8" />`}
  `}function T0(L,{rising:C}){return O`<path class="pointer" d=${C?`M${L} -4l4.5 8h-9z`:`M${L} 4l4.5 -8h-9z`} />`}var k0,R0,F0=m(()=>{"use strict";k();b();r2();p2();k0=17;R0=c`
  .vessel { display: block; overflow: visible; fill: none; font-size: 11px; }
  .vessel text { fill: var(--muted); dominant-baseline: central; }
  .inside { fill: var(--wash); }
  .wall { stroke: var(--steel); stroke-linejoin: round; stroke-width: 1.5; }
  .wall.open { stroke-dasharray: 2 2; }
  .liquid { fill: color-mix(in srgb, var(--primary-color) 45%, var(--paper)); }
  .surface { stroke: var(--accent); stroke-width: 2; }
  .unknown { font-size: 20px; text-anchor: middle; }
  .tick path { stroke: var(--steel); }
  .tick text { font-size: 10px; text-anchor: end; }
  .setpoint { color: var(--muted); }
  .setpoint.tripped { color: var(--alarm); font-weight: 700; }
  .setpoint text { fill: currentColor; font-size: 12px; }
  .rule { stroke: currentColor; stroke-dasharray: 3 3; }
  .pointer { stroke: currentColor; stroke-linejoin: round; stroke-width: 1.2; }
  .tripped .rule { stroke-dasharray: none; stroke-width: 1.5; }
  .tripped .pointer { fill: currentColor; }
`});var q7,j7,D0,u2,$0=m(()=>{"use strict";U();k();G();f5();Q();F0();o1();o2();b();r2();d1();a1();C1();q7=["auto","large","small"],j7=6,D0={filling:j5,draining:z5,steady:q5},u2=class extends q{static{this.model="buk01"}static{this.defaults={size:"auto"}}static getConfigForm(){let C=q7.map(H=>({value:H,label:N(`tank.size.${H}`)}));return $(A1("buk01","tank"),{name:"size",selector:{select:{options:C}}})}heading(C){return(this.onlyTank(C)??C).name}aside(C){let H=this.onlyTank(C);if(H)return this.condition(H);let V=C.parts.filter(M=>this.trouble(M)).length;return V===0||C.status!=="live"?n:_1(this.locale.text("in_alarm",{count:V}))}readings(C){let H=this.onlyTank(C);return H?this.details(H):a`${this.fault(C)}${this.farm(C.parts)}`}controls(){return this.device?.listening?this.listening("listening.settings"):n}farm(C){if(C.length===0)return a`<p class="notice">${this.locale.text("tank.no_tanks")}</p>`;let{size:H="auto"}=this.config;if(H==="large"||H==="auto"&&C.length<=j7)return a`<div class="farm large">${s2(C,({id:e})=>e,e=>this.panel(e))}</div>`;let V=Math.max(...C.map(e2)),M=e=>a`${this.tile(e,V)}${e.id===this.opened?this.panel(e):n}`;return a`<div class="farm small" style="--tanks: ${C.length}">${s2(C,({id:e})=>e,M)}</div>`}onlyTank(C){return C.parts.find(H=>H.device_id===this.config.device_id)}tile(C,H){let V=C.id===this.opened,M=l5(C),e=this.trouble(C),r=["volume","temperature"].filter(t=>x(C,t)!==null);return a`
      <button class="tile ${e?"alarmed":""}" aria-expanded=${V}
        @click=${()=>this.opened=V?void 0:C.id}>
        <span class="name">
          <b title=${C.name}>${C.name}</b>
          ${e?a`${s(I)}<span class="unseen">${e}</span>`:n}
        </span>
        ${y0(C,H)}
        <span class="figures">
          ${this.gaugeFault(C)?a`<b>${this.gaugeFault(C)}</b>`:a`<b class="level">${this.reading(C,"level")}</b>`}
          ${r.map(t=>a`<small>${this.reading(C,t)}</small>`)}
          <small>
            ${x(C,"percent")===null?n:this.reading(C,"percent",0)}
            ${M&&a`${s(D0[M])}<span class="unseen">${this.locale.text(`tank.${M}`)}</span>`}
          </small>
        </span>
      </button>
    `}panel(C){return a`
      <section aria-label=${C.name}>
        <header><h3>${C.name}</h3>${this.condition(C)}</header>
        ${this.details(C)}
      </section>
    `}details(C){let{locale:H}=this,V=this.unit(C,"level"),M=(t,i)=>a`<div><dt>${t}</dt><dd>${i}</dd></div>`,e=x(C,"percent")!==null&&H.text("tank.percent_full",{percent:this.reading(C,"percent",0)}),r=["time_to_full","time_to_empty"].map(t=>{let i=x(C,t);return i===null?n:M(H.text(`tank.${t}`),H.duration(i*3600))});return a`
      <div class="details">
        <div class="gauge">
          ${w0(C,V,H)}
          <dl class="facts">
            ${M(H.text("tank.level"),a`<span class="level">${this.reading(C,"level")}</span><small>${e||n}</small>`)}
            ${M(H.text("tank.volume"),this.reading(C,"volume"))}
            ${M(H.text("tank.temperature"),this.reading(C,"temperature"))}
            ${this.trend(C)}${r}
          </dl>
        </div>
        <rs485-setpoint-list .hass=${this.hass} .locale=${H} .tank=${C} .unit=${V}
          ?reachable=${this.device?.status==="live"&&!this.device.listening}></rs485-setpoint-list>
      </div>
    `}trend(C){let{locale:H}=this,V=l5(C),M=H.quantity(x(C,"rate"),this.unit(C,"level"),!0);return a`
      <div>
        <dt>${H.text(`tank.${V??"trend"}`)} ${V&&s(D0[V])}</dt>
        <dd>${V?H.text("tank.per_hour",{rate:M}):D1}</dd>
      </div>
    `}condition(C){let H=this.trouble(C);return!H||this.device?.status!=="live"?n:_1(H)}trouble(C){let[H]=this.device?i2(this.device,C,this.locale,this.hass):[];return[!(this.device?.listening&&B(C))&&this.gaugeFault(C),H&&this.summaryOf(H)].filter(Boolean).join(" · ")||void 0}gaugeFault(C){return this.device&&_3(this.device,C,this.locale)}reading(C,H,V){return this.locale.quantity(x(C,H),this.unit(C,H,V))}static{this.styles=[y,R0,c`
      .farm { display: grid; gap: 8px; }
      .farm.large { grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); gap: 12px; }
      /* Dense flow closes the row, so an opened tank's details fall beneath it. */
      .farm.small { grid-auto-flow: dense; grid-template-columns: repeat(auto-fill, minmax(max(150px, 100% / max(4, var(--tanks)) - 8px), 1fr)); }
      section, .tile { border: 1px solid var(--line); border-radius: 10px; }
      section { display: grid; align-content: start; grid-template-columns: 100%; gap: 6px; padding: 10px 12px; }
      section header { justify-content: space-between; min-height: 28px; }
      .small section { grid-column: 1 / -1; border-color: var(--accent); }

      .tile { position: relative; display: grid; grid-template-columns: max(63px, 44%) 1fr; gap: 2px 0; align-items: end; padding: 8px 6px 4px 8px; }
      .tile:hover { background: var(--wash); }
      .tile.alarmed { border-color: var(--alarm); background: color-mix(in srgb, var(--error-color) 7%, transparent); }
      .tile[aria-expanded="true"] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
      .name { display: flex; grid-column: 1 / -1; align-items: center; justify-content: space-between; gap: 4px; min-width: 0; }
      .name b { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
      .name .icon { color: var(--alarm); }
      .figures { display: grid; align-content: start; min-height: 5.6em; padding-bottom: 4px; line-height: 1.45; }

      .details { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 270px), 1fr)); gap: 10px 16px; align-items: start; max-width: 820px; }
      .gauge { display: grid; grid-template-columns: minmax(0, 164px) minmax(8.6em, 1fr); gap: 10px; align-items: center; }
      .gauge .facts { grid-template-columns: 1fr; gap: 6px; }
      .gauge dt { line-height: 1.3; }
      .gauge dd { font-size: 1.05rem; }
      .gauge .level { font-size: 1.6rem; line-height: 1.15; }
    `]}};Z([h()],u2.prototype,"opened",2)});var _0,g5,K7,j1,E0=m(()=>{"use strict";U();k();G();u5();d2();Q();p2();a2();b();d1();a1();C1();_0=5,g5=20,K7={last_hour:"tap_changes_hour",last_day:"tap_changes_day",in_all:"tap_changes"},j1=class extends q{constructor(){super(...arguments);this.changes=[];this.journal="unread"}static{this.model="up8514"}static{this.defaults={changes:_0}}static getConfigForm(){let H={min:0,max:g5,mode:"box"};return $(A1("up8514"),{name:"changes",selector:{number:H}})}async resumed(){let{device:H}=this;if(H?.uid!==this.changesOf&&(this.changes=[]),this.changesOf=H?.uid,!(!H||!c1(H)||H.status==="bridge_offline"))try{let V={type:"tap_changed",newest:!0,limit:g5},{events:M}=await W3(this.hass,"rs485_bridge.read_events",{device_id:H.device_id},V);if(H.uid!==this.device?.uid)return;for(let e of M)this.journalled(e);this.journal="read"}catch{this.journal="failed"}}journalled(H){H.type==="tap_changed"&&(this.changes=[H,...this.changes.filter(({seq:V})=>V!==H.seq)].sort((V,M)=>M.seq-V.seq).slice(0,g5))}readings(H){let{locale:V}=this,M=x(H,"position"),e=Object.entries(K7).map(([t,i])=>a`<div><dt>${V.word("tap",t)}</dt><dd>${V.number(x(H,i))}</dd></div>`),r={low:V.number(x(H,"low_limit")),high:V.number(x(H,"high_limit"))};return a`
      ${this.alarms(H)}
      <p class="position">
        <b>${V.number(M)}</b>
        <span>${V.text(M===null?"tap.no_position":"tap.position")}<br /><small>${V.text("tap.limits",r)}</small></span>
      </p>
      ${this.chart(H,M)}
      <h3>${V.text("tap.changes")}</h3>
      <dl class="facts">${e}</dl>
      ${this.recent()}
    `}chart(H,V){let{locale:M}=this,[e,r]=[x(H,"low_limit"),x(H,"high_limit")],t=l=>x(H,`visits_${l}`)??0,i=H.points.filter(({label:l})=>l==="visits_n").length,o=Math.max(x(H,"positions")??1,V??1,i),d=Array.from({length:o},(l,S)=>S+1),A=Math.max(...d.map(t)),p=new Set([1,...p1(0,o,10).filter(Number.isInteger)]),v=l=>Q2({now:l===V,beyond:l<(e??1)||l>(r??o)}),u=l=>{let S=M.text("tap.visited",{position:l,count:M.number(t(l))}),K1=t(l)?`max(2px, ${100*t(l)/A}%)`:"0";return a`<li class=${v(l)} title=${S} aria-label=${S}><i style=${_({height:K1})}></i></li>`},P=a`<ol class="axis" aria-hidden="true">${d.map(l=>a`<li><small>${p.has(l)?l:n}</small></li>`)}</ol>`;return a`
      <div class="chart" style=${_({"--gap":o>40?"1px":"2px"})}>
        <ol class="scale" aria-hidden="true">${d.map(l=>a`<li class=${v(l)}></li>`)}</ol>
        ${P}
        <p><span id="visits">${M.text("tap.visits")}</span><small>${M.text("tap.most",{count:M.number(A)})}</small></p>
        <ol class="histogram" aria-labelledby="visits">${d.map(u)}</ol>
        ${P}
      </div>
    `}recent(){let{locale:H}=this,{changes:V=_0}=this.config;if(V===0)return n;let M=({from:r,to:t,time:i})=>{let o=Number(t)>Number(r);return a`
        <li>
          ${s(o?F5:R5)}<b>${r} → ${t}</b>
          <time class="muted" datetime=${i}>${H.time(i)}</time>
        </li>
      `},e=this.journal==="failed"?"tap.no_journal":this.journal==="read"&&this.changes.length===0&&"tap.no_changes";return a`
      <ol class="changes" aria-label=${H.text("editor.changes")}>${this.changes.slice(0,V).map(M)}</ol>
      ${e?a`<small>${H.text(e)}</small>`:n}
    `}static{this.styles=[y,c`
      .position { display: flex; align-items: center; gap: 14px; line-height: 1.35; }
      .position b { font-size: 3.6rem; line-height: 1; }
      .chart ol { display: grid; grid-auto-columns: minmax(0, 1fr); grid-auto-flow: column; gap: var(--gap); }
      .chart p { display: flex; align-items: baseline; justify-content: space-between; gap: 8px; margin: 12px 0 6px; font-weight: 500; }
      .scale { margin-top: 8px; }
      .scale li { position: relative; height: 22px; border-radius: 2px; background: color-mix(in srgb, var(--primary-color) 25%, var(--paper)); }
      .scale .beyond { background: repeating-linear-gradient(135deg, var(--alarm) 0 1px, transparent 1px 5px); }
      .scale .now { background: var(--accent); }
      .scale .now.beyond { background: var(--alarm); }
      .scale .now::before { position: absolute; top: -12px; left: calc(50% - 7px); border: 7px solid transparent; border-top: 9px solid var(--text); content: ""; }
      .axis li { display: flex; justify-content: center; }
      .histogram { height: 84px; border-bottom: 1px solid var(--steel); }
      .histogram li { display: flex; align-items: end; }
      .histogram li:hover { background: var(--wash); }
      .histogram i { width: 100%; border-radius: 2px 2px 0 0; background: color-mix(in srgb, var(--text) 32%, var(--paper)); }
      .histogram .now i { background: var(--accent); }
      h3 { margin-bottom: -10px; }
      .facts { grid-template-columns: repeat(3, 1fr); }
      .changes:empty { display: none; }
      .changes li { display: flex; align-items: center; gap: 8px; min-height: 34px; border-top: 1px solid var(--line); }
      .changes time { margin-left: auto; }
    `]}};Z([h()],j1.prototype,"changes",2),Z([h()],j1.prototype,"journal",2)});var j2,N0=m(()=>{"use strict";b();W2();j2=class{constructor(){this.known=new Map;this.awaited=[]}async take(C){let H=await N2(C).catch(()=>[]),V=H.filter(c1);for(let e of H){let r=e.device_id;r&&(c1(e)||!this.known.has(r))&&this.known.set(r,e)}for(let e of this.known.keys())C.devices[e]?.disabled_by!==null&&this.known.delete(e);let M=new Set(V.flatMap(e=>[e,...e.parts].map(r=>r.device_id)));return this.awaited=Object.entries(C.entities).filter(([,e])=>e?.platform==="rs485_bridge"&&!M.has(e.device_id)).map(([e])=>[e,C.states[e]]),[...this.known.values()]}outdated(C){return this.awaited.some(([H,V])=>C.states[H]!==V)}}});function X7({listening:L},{writable:C,local:H,risky:V}){let M={type:"simple-entity"};return L&&C&&!H?{...M,tap_action:{action:"none"}}:V?M:{}}function f(L,C=1){return{type:"grid",cards:L,column_span:C}}function V1(L){return{type:"heading",heading:L}}function O5(L){return{...V1(L),heading_style:"subtitle"}}function g1(L,{device_id:C},H={}){return{type:`custom:rs485-${L}-card`,device_id:C,...H}}var H1,K2,b5=m(()=>{"use strict";o1();b();H1=3,K2=class{constructor(C){this.hass=C;this.locale=new $1(C)}tiles(C,H){return this.points(C,H).map(V=>({type:"tile",...this.entity(V)}))}counts(C,H){let V=g(C,"load")?.entity_id,M=V?[{condition:"state",entity:V,state_not:"unknown"}]:[];return this.tiles(C,H).map(e=>({...e,visibility:M}))}list(C,H,V=C){let M=this.points(V,H).map(e=>({...this.entity(e),...X7(C,e)}));return M.length?[{type:"entities",show_header_toggle:!1,entities:M}]:[]}listening({listening:C}){let H=[this.locale.text("listening"),this.locale.text("listening.settings")];return C?[{type:"markdown",content:H.join(". ")}]:[]}history(C,H){let V=this.points(C,[H]).map(e=>this.entity(e));if(V.length===0)return[];let M={entities:V,hours_to_show:24,show_names:!1,grid_options:{columns:"full"}};return[V1(this.locale.word("history",H)),{type:"history-graph",...M}]}consumption(C){let H=C.statistic_id??g(C,"volume")?.entity_id;return H?[{type:"statistics-graph",entities:[{entity:H,name:C.name}],chart_type:"bar",period:"day",stat_types:["change"],days_to_show:30,hide_legend:!0,grid_options:{columns:"full",rows:7}}]:[]}points(C,H){return H.flatMap(V=>{let M=g(C,V);return M?.entity_id&&!this.hass.entities[M.entity_id]?.hidden?[M]:[]})}entity({entity_id:C,key:H,label:V,name:M}){return{entity:C,name:V==="custom"?M:this.locale.word("name",H)}}}});function B5(L,C){let{unit:H,owner:V,isRest:M}=L,e=i=>C.list(H,["temperature_limit","rise_limit"],i),r=V===H?[]:e(H),t=O5(C.locale.text("view.whole_unit",{unit:H.name}));return[f([x2(L)],H1),f(M?[]:C.history(V,"maximum"),2),f([...e(V),...r.length?[t,...r]:[]])]}function L1(L){return(C,H)=>C.flatMap(V=>L(V,H))}function y5(L){return L1((C,H)=>{let V=H.tiles(C,L(C));return V.length?[f([V1(C.name),...V])]:[]})}function w5({points:L},C){return L.filter(H=>H.label==="custom"&&C(H)).map(({key:H})=>H)}function P5({writable:L}){return!L}function C4(L){return L<=2?1:L<=8?2:H1}var k5,J7,Y7,W0,I0,U0=m(()=>{"use strict";z2();o2();t1();b5();k5=2,J7=12,Y7=4,W0={type:"custom:rs485-silo-list-card",silo_views:!0},I0=[{model:"buk01",path:"tanks",icon:"mdi:storage-tank",overview:L1(L=>[f([g1("tank",L,{size:"small"})],C4(L.parts.length))]),view:L1(L=>[f([g1("tank",L)],H1)])},{model:"bar",path:"water",icon:"mdi:water",overview:y5(()=>["flow","consumption_today","consumption_yesterday","volume"]),view:L1((L,C)=>[f([V1(L.name),...C.tiles(L,["flow","volume","consumption_today","consumption_yesterday"]),...C.tiles(L,["night_flow","leak_alarm"]),...C.history(L,"flow")]),f([V1(C.locale.text("view.daily")),...C.consumption(L)],2)])},{model:"ukt12",path:"silos",icon:"mdi:silo",overview(L){let C=L.flatMap(D);return C.length>k5?[f([{...W0,most:J7}],H1)]:C.map(H=>({...f([{...x2(H),trend:!1}]),row_span:2}))},view(L,C){let H=L.flatMap(D);return H.length>k5?[f([W0],H1)]:H.flatMap(V=>B5(V,C))}},{model:"buz",path:"loaders",icon:"mdi:tray-arrow-down",overview:L1(L=>[f([g1("loader",L)])]),view:L1((L,C)=>[f([g1("loader",L)]),f([...C.history(L,"activity"),...C.list(L,["cycles","last_cycle_duration","speed_1","speed_2","oscillation_speed"])])])},{model:"up8514",path:"taps",icon:"mdi:transmission-tower",overview:(L,C)=>L.length>k5?y5(()=>["position","tap_changes_day"])(L,C):L.map(H=>f([g1("tap",H)])),view:L1((L,C)=>[f([g1("tap",L,{changes:10})],2),f([...C.history(L,"position"),...C.list(L,["low_limit","high_limit","hunting_limit"]),...C.listening(L)])])},{model:"modbus",path:"devices",icon:"mdi:chip",overview:y5(L=>w5(L,P5).slice(0,Y7)),view:L1((L,C)=>{let H=C.list(L,w5(L,M=>!P5(M))),V=O5(C.locale.text("view.settings"));return[f([V1(L.name),...C.list(L,w5(L,P5)),...H.length?[V,...H]:[],...C.listening(L)])]})},{model:"bridge",path:"lines",icon:"mdi:lan",overview:()=>[],view:L1((L,C)=>[...L.parts.flatMap(H=>[f([V1(`${_2(L,H,C.locale)} · ${L.name}`),...C.tiles(H,["connected","diagnosis","load"]),...C.counts(H,["exchanges","errors","late_polls"])]),f(C.history(H,"load"),2)]),f([V1(L.name),...C.tiles(L,["storage_alarm"])])])}]});function Q0(L,C,H){let V=H.filter(({cards:M})=>M.length>0);return{type:"sections",title:C,path:L,max_columns:H1,sections:V}}var G0,X2,z0=m(()=>{"use strict";o1();R1();N0();t1();b5();U0();G0=new j2,X2=class extends HTMLElement{static{this.noEditor=!0}static getCreateSuggestions(){return{title:N("view.plant"),icon:"mdi:factory"}}static shouldRegenerate(C,H,V){return["devices","entities","locale"].some(e=>H[e]!==V[e])||G0.outdated(V)}static async generate(C,H){let V=new K2(H),M=await G0.take(H),e=I0.map(o=>({kind:o,devices:M.filter(({model:d})=>d===o.model)})).filter(({devices:o})=>o.length>0),r=(o,d,A)=>({...Q0(o,V.locale.text(`view.${o}`),A),icon:d,show_icon_and_title:!0}),t=[f([{type:"custom:rs485-alarm-card",silo_views:!0}],H1),...e.flatMap(({kind:o,devices:d})=>o.overview(d,V))],i=M.filter(({model:o})=>o==="ukt12").flatMap(D);return{views:[r("overview","mdi:factory",t),...e.map(({kind:o,devices:d})=>r(o.path,o.icon,o.view(d,V))),...i.map(o=>({...Q0(h1(o),i1(o,V.locale),B5(o,V)),subview:!0}))]}}}});var H4={};function j0(L,C){return{...C,get name(){return N(`picker.${L}`)},get description(){return N(`picker.${L}.about`)}}}var q0,K0=m(()=>{"use strict";q3();M0();d0();n0();z2();b0();$0();E0();z0();o1();q0={silo:m1,"silo-list":q1,tank:u2,loader:U1,tap:j1,alarm:A2};if(!customElements.get("rs485-setpoint-list")){window.customCards??=[],window.customStrategies??=[],customElements.define("rs485-setpoint-list",E),customElements.define("rs485-sensor-trend",W);for(let L of Object.keys(q0)){let C=`rs485-${L}-card`;customElements.define(C,q0[L]),window.customCards.push(j0(L,{type:C,preview:!0}))}customElements.define("ll-strategy-dashboard-rs485-bridge",X2),window.customStrategies.push(j0("dashboard",{type:"rs485-bridge",strategyType:"dashboard"}))}});customElements.whenDefined("home-assistant").then(()=>Promise.resolve().then(()=>(K0(),H4)));
/*! Bundled license information:

@lit/reactive-element/css-tag.js:
  (**
   * @license
   * Copyright 2019 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/reactive-element.js:
lit-html/lit-html.js:
lit-element/lit-element.js:
@lit/reactive-element/decorators/custom-element.js:
@lit/reactive-element/decorators/property.js:
@lit/reactive-element/decorators/state.js:
@lit/reactive-element/decorators/event-options.js:
@lit/reactive-element/decorators/base.js:
@lit/reactive-element/decorators/query.js:
@lit/reactive-element/decorators/query-all.js:
@lit/reactive-element/decorators/query-async.js:
@lit/reactive-element/decorators/query-assigned-nodes.js:
lit-html/directive.js:
lit-html/directives/repeat.js:
  (**
   * @license
   * Copyright 2017 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/is-server.js:
  (**
   * @license
   * Copyright 2022 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/decorators/query-assigned-elements.js:
  (**
   * @license
   * Copyright 2021 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directives/style-map.js:
lit-html/directives/class-map.js:
  (**
   * @license
   * Copyright 2018 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directive-helpers.js:
  (**
   * @license
   * Copyright 2020 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)
*/
